package dev.starlane.source;

import com.google.common.base.Joiner;
import dev.starlane.api.Names;
import dev.starlane.plan.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Where a package is on disk.
 *
 * @param name the name of its Release
 * @param root the source root
 * @param entry the file that declares the release
 */
public record PackageFolder(String name, Path root, Path entry) {
  private static final Set<String> NAMED_BY_FOLDER =
      Set.of(Source.DEFAULT_ENTRY, "package.ocu.star");

  /** Finds the package that a folder or an entry file stands for. */
  public static PackageFolder find(Path given) {
    try {
      Path real = given.toRealPath();

      Path entry =
          Files.isDirectory(real) ? real.resolve(entryIn(given)) : SourceRoot.locate(given);
      String file = entry.getFileName().toString();
      if (file.equals(Source.ROOT_MARKER)) {
        throw new UsageException(
            given
                + ": this file only marks the source root. Name a package's folder or entry file.");
      }
      if (!file.endsWith(".star") || !Files.isRegularFile(entry)) {
        throw new UsageException(
            given
                + ": not a Starlark file. Name a package's folder, or its entry file, such as "
                + Source.DEFAULT_ENTRY
                + ".");
      }
      return new PackageFolder(nameOf(entry), SourceRoot.ofPackage(parent(entry)), entry);
    } catch (IOException e) {
      throw UsageException.unreadable(given, e);
    }
  }

  public Path folder() {
    return parent(entry);
  }

  /** A file's path from the source root, with {@code /} between folders. */
  public String pathOf(Path file) {
    return Joiner.on('/').join(root.relativize(file));
  }

  private static String entryIn(Path folder) {
    List<String> entries = SourceRoot.entriesIn(folder);
    if (entries.contains(Source.DEFAULT_ENTRY)) {
      return Source.DEFAULT_ENTRY;
    }
    if (entries.isEmpty()) {
      throw new UsageException(
          "%s: this folder has no %s, nor another *%s that declares a release."
              .formatted(folder, Source.DEFAULT_ENTRY, Source.ENTRY_SUFFIX));
    }
    if (entries.size() > 1) {
      throw new UsageException(
          "%s: this folder has several entry files (%s). Name one, such as %s."
              .formatted(folder, String.join(", ", entries), folder.resolve(entries.get(0))));
    }
    return entries.get(0);
  }

  private static String nameOf(Path entry) {
    String file = entry.getFileName().toString();
    Path folder = parent(entry).getFileName();
    String name =
        NAMED_BY_FOLDER.contains(file) && folder != null
            ? folder.toString()
            : file.replaceFirst("(\\.ocu)?\\.star$", "");
    // Releases and Environments have the same rule for their names.
    return Names.environment(name);
  }

  private static Path parent(Path file) {
    return Objects.requireNonNull(file.getParent());
  }
}
