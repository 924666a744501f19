package dev.starlane.testing;

import static java.util.Objects.requireNonNull;

import dev.starlane.plan.Source;
import dev.starlane.source.EnvironmentManifests;
import dev.starlane.source.PackageFolder;
import dev.starlane.source.PackedSource;
import dev.starlane.source.SourceReader;
import dev.starlane.source.UsageException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds test files and their packages, and keeps tests out of what is released. */
public final class TestFinder {
  static final String SUFFIX = "_test.star";

  /** A test file, by its path from its package's source root. */
  public record Located(TestedPackage subject, String path) {}

  private TestFinder() {}

  /** A test file stays only if the release loads it, as it may a {@code smoke_test.star}. */
  public static Source withoutTests(Source source) {
    SortedMap<String, byte[]> kept = new TreeMap<>(source.files());
    kept.keySet().removeIf(path -> path.endsWith(SUFFIX) && !path.equals(source.entry()));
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

  /** The file itself, or those under a folder, leaving out hidden folders. */
  public static List<Path> under(Path given) {
    try {
      Path real = given.toRealPath();
      if (!Files.isDirectory(real)) {
        if (!given.toString().endsWith(SUFFIX)) {
          throw new UsageException(
              given + ": not a test file. Name a folder, or a *" + SUFFIX + " file.");
        }
        return List.of(given);
      }
      List<Path> found = new ArrayList<>();
      Files.walkFileTree(
          real,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
              return !folder.equals(real) && folder.getFileName().toString().startsWith(".")
                  ? FileVisitResult.SKIP_SUBTREE
                  : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (file.toString().endsWith(SUFFIX) && Files.isRegularFile(file)) {
                found.add(given.resolve(real.relativize(file)).normalize());
              }
              return FileVisitResult.CONTINUE;
            }
          });
      if (found.isEmpty()) {
        throw new UsageException(
            given + ": there is no *" + SUFFIX + " file in or under this folder.");
      }
      return found.stream().sorted().toList();
    } catch (IOException e) {
      throw UsageException.unreadable(given, e);
    }
  }

  public static Located locate(Path file) {
    PackageFolder own = PackageFolder.find(file);
    PackageFolder folder = own;
    String absence = "";
    try {
      folder = packageOf(own);
    } catch (UsageException e) {
      // Tests of plain functions need no package, so this is an error only for those that ask.
      absence = String.valueOf(e.getMessage());
    }
    Source source = SourceReader.readWithTests(folder);
    String name = folder.name();
    String problem = absence;
    return new Located(
        new TestedPackage(
            name,
            source,
            com.google.common.base.Suppliers.memoize(() -> applied(name, source, problem))),
        folder.pathOf(own.entry()));
  }

  private static TestedPackage.Applied applied(String name, Source withTests, String problem) {
    if (!problem.isEmpty()) {
      throw new TestedPackage.Invalid(problem);
    }
    try {
      Source source = withoutTests(withTests);
      PackedSource packed = PackedSource.of(name, source);
      return new TestedPackage.Applied(
          source, packed.configMaps(), packed.spec(), EnvironmentManifests.in(source));
    } catch (UsageException e) {
      throw new TestedPackage.Invalid(String.valueOf(e.getMessage()));
    }
  }

  /**
   * In the nearest folder with an entry file: the one that the test is named after, or the usual.
   */
  private static PackageFolder packageOf(PackageFolder test) {
    String namesake = test.entry().getFileName().toString().replace(SUFFIX, Source.ENTRY_SUFFIX);
    for (Path folder = test.folder(); folder != null; folder = folder.getParent()) {
      List<String> entries = entriesIn(folder);
      if (entries.size() > 1
          && !entries.contains(namesake)
          && !entries.contains(Source.DEFAULT_ENTRY)) {
        throw new UsageException(
            "%s has several entry files (%s). Name the test file after one, as in NAME%s for NAME%s."
                .formatted(folder, String.join(", ", entries), SUFFIX, Source.ENTRY_SUFFIX));
      }
      if (!entries.isEmpty()) {
        return PackageFolder.find(entries.contains(namesake) ? folder.resolve(namesake) : folder);
      }
      if (Files.exists(folder.resolve(Source.ROOT_MARKER))) {
        break;
      }
    }
    throw new UsageException(
        "there is no package to test: no *"
            + Source.ENTRY_SUFFIX
            + " file is in the test's folder or above it");
  }

  private static List<String> entriesIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(Source.ENTRY_SUFFIX) && !name.equals(Source.ROOT_MARKER))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw UsageException.unreadable(folder, e);
    }
  }
}
