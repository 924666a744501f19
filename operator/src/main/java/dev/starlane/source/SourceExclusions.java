package dev.starlane.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.plan.Source;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What is under a source root and is no part of the source: Git's folder, Starlane's own outputs,
 * and tests. Outputs are known by their content, so every command leaves out the same files.
 */
public final class SourceExclusions {
  public static final String TEST_SUFFIX = "_test.star";

  /** The file in which a {@code --state} folder keeps its objects. */
  public static final String STATE_FILE = "cluster.json";

  private static final Pattern STATE_START =
      Pattern.compile("\\{\"format\":\\d+,\"version\":\\d+,\"objects\":");
  private static final int START_BYTES = 256;

  private SourceExclusions() {}

  static boolean isGit(Path path) {
    return path.endsWith(".git");
  }

  /**
   * It holds outputs, logs and Secrets. A run that was killed early leaves only a lock and logs.
   */
  static boolean isStateFolder(Path folder) throws IOException {
    Path state = folder.resolve(STATE_FILE);
    if (Files.isRegularFile(state)) {
      // Only its owner may read a state, so for anyone else the files beside it must tell.
      return Files.isReadable(state)
          ? STATE_START.matcher(startOf(state).replaceAll("\\s", "")).lookingAt()
          : hasLockAndLogs(folder);
    }
    if (!hasLockAndLogs(folder)) {
      return false;
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .allMatch(Set.of("lock", "logs", STATE_FILE + ".new")::contains);
    }
  }

  /**
   * Whether {@code starlane pack} wrote it. As source, it would make each pack differ from the
   * last.
   */
  static boolean isPacked(Path file) throws IOException {
    String name = file.getFileName().toString();
    if (!name.endsWith(".yaml") && !name.endsWith(".yml")) {
      return false;
    }
    // A shell empties the target of "> release.yaml" before the command starts.
    return Files.size(file) == 0
        ? name.equals("release.yaml")
        : startOf(file).startsWith(ReleaseManifest.MARK);
  }

  /** A test file stays only if the release loads it, as it may a {@code smoke_test.star}. */
  static Source withoutTests(Source source) {
    SortedMap<String, byte[]> kept = new TreeMap<>(source.files());
    kept.keySet().removeIf(path -> path.endsWith(TEST_SUFFIX) && !path.equals(source.entry()));
    Deque<String> unread = new ArrayDeque<>(kept.keySet());
    while (!unread.isEmpty() && kept.size() < source.files().size()) {
      String reader = unread.remove();
      String text =
          reader.endsWith(".star")
              ? new String(requireNonNull(kept.get(reader)), StandardCharsets.UTF_8)
              : "";
      source
          .files()
          .forEach(
              (path, bytes) -> {
                String name = path.substring(path.lastIndexOf('/') + 1);
                if (!kept.containsKey(path)
                    && (text.contains(name + '"') || text.contains(name + '\''))) {
                  kept.put(path, bytes);
                  unread.add(path);
                }
              });
    }
    return new Source(source.entry(), kept);
  }

  private static boolean hasLockAndLogs(Path folder) throws IOException {
    Path lock = folder.resolve("lock");
    return Files.isRegularFile(lock)
        && Files.size(lock) == 0
        && Files.isDirectory(folder.resolve("logs"));
  }

  /**
   * Its first ASCII characters, also behind a byte-order mark or in UTF-16, as Windows may save it.
   */
  private static String startOf(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(START_BYTES), StandardCharsets.ISO_8859_1)
          .replaceAll("[^\\x01-\\x7f]", "");
    }
  }
}
