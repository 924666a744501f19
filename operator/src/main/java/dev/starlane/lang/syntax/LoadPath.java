package dev.starlane.lang.syntax;

import com.google.common.base.Splitter;
import dev.starlane.lang.source.ScriptException;
import java.util.ArrayDeque;
import java.util.Deque;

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
    String joined = rooted ? written : from.substring(0, from.lastIndexOf('/') + 1) + written;
    Deque<String> parts = new ArrayDeque<>();
    for (String part : Splitter.on('/').omitEmptyStrings().split(joined)) {
      if (part.equals("..")) {
        if (parts.pollLast() == null) {
          throw new ScriptException(
              module.position(),
              "cannot load \"" + written + "\": the path leads out of the source");
        }
      } else if (!part.equals(".")) {
        parts.add(part);
      }
    }
    return String.join("/", parts);
  }
}
