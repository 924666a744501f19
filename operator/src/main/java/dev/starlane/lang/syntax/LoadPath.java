package dev.starlane.lang.syntax;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.text.SlashPaths;

/** Finds which file a load statement means. */
public final class LoadPath {
  private LoadPath() {}

  /** Returns the path from the source root. Whether such a file exists is not checked. */
  public static String resolve(Expression.StringLiteral module) throws ScriptException {
    String written = module.value();
    String from = module.position().file();
    boolean rooted = written.startsWith("//");
    if (!rooted && written.startsWith("/")) {
      throw new ScriptException(
          module.position(),
          "cannot load \""
              + written
              + "\": start the path with ./ or ../, or with // for the source root");
    }
    String joined = rooted ? written : SlashPaths.folderOf(from) + written;
    return SlashPaths.inside(joined)
        .orElseThrow(
            () ->
                new ScriptException(
                    module.position(),
                    "cannot load \"" + written + "\": the path leads out of the source"));
  }
}
