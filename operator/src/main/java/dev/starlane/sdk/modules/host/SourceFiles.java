package dev.starlane.sdk.modules.host;

import com.google.common.base.Splitter;
import dev.starlane.plan.Source;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The source as planning reads it: by paths from the entry file's folder, as in a step. */
public final class SourceFiles {
  private final Source source;

  public SourceFiles(Source source) {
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
    List<String> names = namesIn(folder);
    if (names.isEmpty()) {
      throw new IOException(
          source.files().containsKey(folder) ? "it is a file" : "the source has no such folder");
    }
    return names;
  }

  boolean isDir(String path) throws IOException {
    return !namesIn(fromRoot(path)).isEmpty();
  }

  private List<String> namesIn(String folder) {
    String prefix = folder.isEmpty() ? "" : folder + "/";
    return source.files().tailMap(prefix).keySet().stream()
        .takeWhile(file -> file.startsWith(prefix))
        .map(file -> file.substring(prefix.length()).split("/", 2)[0])
        .distinct()
        .toList();
  }

  private String fromRoot(String path) throws IOException {
    if (path.startsWith("/")) {
      throw outside();
    }
    Deque<String> parts = new ArrayDeque<>(Splitter.on('/').splitToList(source.entry()));
    parts.removeLast();
    for (String part : Splitter.on('/').omitEmptyStrings().split(path)) {
      if (part.equals("..")) {
        if (parts.pollLast() == null) {
          throw outside();
        }
      } else if (!part.equals(".")) {
        parts.addLast(part);
      }
    }
    return String.join("/", parts);
  }

  private static IOException outside() {
    return new IOException("it is outside the source, which is all that planning can read");
  }
}
