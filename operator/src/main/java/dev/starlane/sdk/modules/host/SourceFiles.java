package dev.starlane.sdk.modules.host;

import dev.starlane.plan.Source;
import dev.starlane.text.SlashPaths;
import java.io.IOException;
import java.util.List;

/** The source as planning reads it: by paths from the entry file's folder, as in a step. */
final class SourceFiles {
  private final Source source;

  SourceFiles(Source source) {
    this.source = source;
  }

  byte[] readFile(String path) throws IOException {
    byte[] content = source.files().get(fromRoot(path));
    if (content == null) {
      throw new IOException(isDir(path) ? "it is a folder" : "the source has no such file");
    }
    return content;
  }

  List<String> readDir(String path) throws IOException {
    String folder = fromRoot(path);
    List<String> names = SlashPaths.namesIn(source.files(), folder);
    if (names.isEmpty()) {
      throw new IOException(
          source.files().containsKey(folder) ? "it is a file" : "the source has no such folder");
    }
    return names;
  }

  boolean isDir(String path) throws IOException {
    return !SlashPaths.namesIn(source.files(), fromRoot(path)).isEmpty();
  }

  private String fromRoot(String path) throws IOException {
    if (path.startsWith("/")) {
      throw outside();
    }
    return SlashPaths.inside(SlashPaths.folderOf(source.entry()) + path)
        .orElseThrow(SourceFiles::outside);
  }

  private static IOException outside() {
    return new IOException("it is outside the source, which is all that planning can read");
  }
}
