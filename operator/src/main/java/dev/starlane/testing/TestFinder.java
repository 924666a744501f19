package dev.starlane.testing;

import com.google.common.base.Suppliers;
import dev.starlane.plan.Source;
import dev.starlane.source.PackageFolder;
import dev.starlane.source.PackageSource;
import dev.starlane.source.PackedSource;
import dev.starlane.source.SourceExclusions;
import dev.starlane.source.SourceRoot;
import dev.starlane.source.UsageException;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;

/** Finds test files and their packages. */
public final class TestFinder {

  /** A test file, by its path from its package's source root. */
  public record Located(TestedPackage subject, String path) {}

  private TestFinder() {}

  /** The file itself, or those under a folder, leaving out hidden folders. */
  public static List<Path> under(Path given) {
    try {
      Path real = given.toRealPath();
      if (!Files.isDirectory(real)) {
        if (!given.toString().endsWith(SourceExclusions.TEST_SUFFIX)) {
          throw new UsageException(
              given
                  + ": not a test file. Name a folder, or a *"
                  + SourceExclusions.TEST_SUFFIX
                  + " file.");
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
              if (file.toString().endsWith(SourceExclusions.TEST_SUFFIX)
                  && Files.isRegularFile(file)) {
                found.add(given.resolve(real.relativize(file)).normalize());
              }
              return FileVisitResult.CONTINUE;
            }
          });
      if (found.isEmpty()) {
        throw new UsageException(
            given
                + ": there is no *"
                + SourceExclusions.TEST_SUFFIX
                + " file in or under this folder.");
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
    PackageSource files = PackageSource.read(folder, List.of());
    String problem = absence;
    return new Located(
        new TestedPackage(
            folder.name(), files.withTests(), Suppliers.memoize(() -> applied(files, problem))),
        folder.pathOf(own.entry()));
  }

  private static TestedPackage.Applied applied(PackageSource files, String problem) {
    if (!problem.isEmpty()) {
      throw new TestedPackage.Invalid(problem);
    }
    try {
      Source source = files.source();
      PackedSource packed = PackedSource.of(files.folder().name(), source);
      return new TestedPackage.Applied(
          source, packed.configMaps(), packed.spec(), files.environments());
    } catch (UsageException e) {
      throw new TestedPackage.Invalid(String.valueOf(e.getMessage()));
    }
  }

  /** The package around a test. Of several entry files, the one that the test is named after. */
  private static PackageFolder packageOf(PackageFolder test) {
    Path folder =
        SourceRoot.packageAround(test.folder())
            .orElseThrow(
                () ->
                    new UsageException(
                        "there is no package to test: no *"
                            + Source.ENTRY_SUFFIX
                            + " file is in the test's folder or above it"));
    String namesake =
        test.entry()
            .getFileName()
            .toString()
            .replace(SourceExclusions.TEST_SUFFIX, Source.ENTRY_SUFFIX);
    List<String> entries = SourceRoot.entriesIn(folder);
    if (entries.size() > 1
        && !entries.contains(namesake)
        && !entries.contains(Source.DEFAULT_ENTRY)) {
      throw new UsageException(
          "%s has several entry files (%s). Name the test file after one, as in NAME%s for NAME%s."
              .formatted(
                  folder,
                  String.join(", ", entries),
                  SourceExclusions.TEST_SUFFIX,
                  Source.ENTRY_SUFFIX));
    }
    return PackageFolder.find(entries.contains(namesake) ? folder.resolve(namesake) : folder);
  }
}
