package dev.starlane.text;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/**
 * Paths with {@code /} between folders, as text: no file system is asked. Results are relative to
 * the root, which is the empty text.
 */
public final class SlashPaths {
  private SlashPaths() {}

  /** The names in a path, without the empty ones and {@code .}. */
  public static List<String> parts(String path) {
    List<String> parts = new ArrayList<>();
    for (String part : path.split("/", -1)) {
      if (!part.isEmpty() && !part.equals(".")) {
        parts.add(part);
      }
    }
    return parts;
  }

  /** The path's one spelling. Empty when {@code ..} leads out of the root. */
  public static Optional<String> inside(String path) {
    Walk walk = walk(path);
    return walk.leftRoot() ? Optional.empty() : Optional.of(walk.end());
  }

  /** The path's one spelling, where {@code ..} stops at the root, as on a file system. */
  public static String normalize(String path) {
    return walk(path).end();
  }

  /** All before the file's name, with the last slash. */
  public static String folderOf(String file) {
    return file.substring(0, file.lastIndexOf('/') + 1);
  }

  /** The files and folders directly in a folder. Folders exist only through their files. */
  public static List<String> namesIn(SortedMap<String, ?> files, String folder) {
    String prefix = folder.isEmpty() ? "" : folder + "/";
    return files.tailMap(prefix).keySet().stream()
        .takeWhile(file -> file.startsWith(prefix))
        .map(file -> file.substring(prefix.length()).split("/", 2)[0])
        .distinct()
        .toList();
  }

  private record Walk(String end, boolean leftRoot) {}

  private static Walk walk(String path) {
    Deque<String> folders = new ArrayDeque<>();
    boolean leftRoot = false;
    for (String part : parts(path)) {
      if (part.equals("..")) {
        leftRoot |= folders.pollLast() == null;
      } else {
        folders.add(part);
      }
    }
    return new Walk(String.join("/", folders), leftRoot);
  }
}
