package dev.starlane.source;

import dev.starlane.plan.Limits;
import dev.starlane.plan.Source;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Reads every file under a source root, through links, except what is {@link SourceExclusions}. */
final class SourceReader extends SimpleFileVisitor<Path> {
  /** Past the limit, the walk goes on only this far to find out what is large. */
  private static final int MOST_FILES_TO_WEIGH = 20_000;

  private final PackageFolder folder;
  private final List<Path> skipped;
  private final Map<Path, Long> sizes = new HashMap<>();
  private final SortedMap<String, byte[]> packed = new TreeMap<>();
  private long total;

  private SourceReader(PackageFolder folder, List<Path> skipped) {
    this.folder = folder;
    this.skipped = skipped;
  }

  static PackageSource read(PackageFolder folder, List<Path> skipped) {
    try {
      return new SourceReader(folder, skipped.stream().filter(Files::exists).toList()).read();
    } catch (IOException e) {
      throw UsageException.unreadable(folder.root(), e);
    }
  }

  private PackageSource read() throws IOException {
    Files.walkFileTree(
        folder.root(), Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, this);
    if (total > Limits.SOURCE_BYTES) {
      throw tooLarge();
    }
    if (!sizes.containsKey(folder.entry())) {
      throw new UsageException(
          folder.entry()
              + ": the package is inside .git or the --state folder, which are no part of a source. Give the state a folder of its own.");
    }
    SortedMap<String, byte[]> files = new TreeMap<>();
    for (Path file : sizes.keySet()) {
      String path = folder.pathOf(file);
      if (path.contains("\uFFFD")) {
        throw new UsageException(
            file
                + ": this name is not valid in the locale's encoding. Rename the file, or set LC_ALL=C.UTF-8.");
      }
      files.put(path, Files.readAllBytes(file));
    }
    return new PackageSource(folder, new Source(folder.pathOf(folder.entry()), files), packed);
  }

  @Override
  public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
      throws IOException {
    return skips(directory) || SourceExclusions.isStateFolder(directory)
        ? FileVisitResult.SKIP_SUBTREE
        : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
    if (!attributes.isRegularFile() || skips(file)) {
      return FileVisitResult.CONTINUE;
    }
    if (SourceExclusions.isPacked(file)) {
      keepPacked(file);
    } else {
      sizes.put(file, attributes.size());
      total += attributes.size();
    }
    return gaveUp() ? FileVisitResult.TERMINATE : FileVisitResult.CONTINUE;
  }

  /** Only the root and the package's folder are searched for Environments. */
  private void keepPacked(Path file) throws IOException {
    if (folder.root().equals(file.getParent()) || folder.folder().equals(file.getParent())) {
      packed.put(folder.pathOf(file), Files.readAllBytes(file));
    }
  }

  private boolean gaveUp() {
    return total > Limits.SOURCE_BYTES && sizes.size() >= MOST_FILES_TO_WEIGH;
  }

  private boolean skips(Path path) throws IOException {
    for (Path other : skipped) {
      if (Files.isSameFile(path, other)) {
        return true;
      }
    }
    return SourceExclusions.isGit(path);
  }

  private UsageException tooLarge() {
    Map<String, Long> byTopName = new TreeMap<>();
    sizes.forEach(
        (file, size) ->
            byTopName.merge(folder.root().relativize(file).getName(0).toString(), size, Long::sum));
    String largest =
        byTopName.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(3)
            .map(entry -> entry.getKey() + " (" + kibibytes(entry.getValue()) + ")")
            .collect(Collectors.joining(", "));
    return new UsageException(
        "%s: the source is %s%s, and the limit is %s. Largest: %s. Every file under this folder counts, so move out what steps do not need."
            .formatted(
                folder.root(),
                gaveUp() ? "over " : "",
                kibibytes(total),
                kibibytes(Limits.SOURCE_BYTES),
                largest));
  }

  private static String kibibytes(long bytes) {
    return (bytes + 1023) / 1024 + " KiB";
  }
}
