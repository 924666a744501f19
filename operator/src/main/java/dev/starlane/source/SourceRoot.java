package dev.starlane.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.plan.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where a source begins, and so what {@code load("//...")} means. It is the nearest folder with a
 * {@code repo.ocu.star}, or else the package's own. The working folder has no say.
 */
public final class SourceRoot {
  private SourceRoot() {}

  /** The root of the package whose entry file is in this folder. */
  static Path ofPackage(Path folder) {
    return marked(folder).orElse(folder);
  }

  /** The root of the package that a file is part of. Outside any package, its own folder. */
  public static Path ofFile(Path file) {
    return ofFile(file, List.of());
  }

  /**
   * The same for one of several files that are given together. Those outside any package share the
   * nearest folder that holds them all.
   */
  public static Path ofFile(Path file, List<Path> together) {
    Path folder = requireNonNull(file.getParent());
    return declared(folder)
        .orElseGet(() -> shared(folder, folders(together).filter(it -> declared(it).isEmpty())));
  }

  /**
   * A file's path from its root, made longer where that keeps it apart from files of other packages
   * that are given with it. Under a {@code repo.ocu.star} it is never longer.
   */
  public static String nameAmong(Path file, List<Path> together) {
    Path root = ofFile(file, together);
    Stream<Path> unmarked = folders(together).filter(it -> marked(it).isEmpty());
    return (isMarked(root) ? root : shared(root, unmarked)).relativize(file).toString();
  }

  /** The nearest folder with an entry file, from this one up to the source root. */
  public static Optional<Path> packageAround(Path folder) {
    for (Path above = folder; above != null; above = above.getParent()) {
      if (Files.isReadable(above) && !entriesIn(above).isEmpty()) {
        return Optional.of(above);
      }
      if (isMarked(above)) {
        break;
      }
    }
    return Optional.empty();
  }

  /** The names of a folder's entry files, sorted. */
  public static List<String> entriesIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(
              file -> Source.isEntry(file.getFileName().toString()) && Files.isRegularFile(file))
          .map(file -> file.getFileName().toString())
          .sorted()
          .toList();
    } catch (IOException e) {
      throw UsageException.unreadable(folder, e);
    }
  }

  /** A file's path as roots are spelled. One that is a link belongs to the folder that it is in. */
  public static Path locate(Path file) throws IOException {
    Path absolute = file.toAbsolutePath();
    Path folder = absolute.getParent();
    return folder == null ? absolute : folder.toRealPath().resolve(absolute.getFileName());
  }

  private static Optional<Path> declared(Path folder) {
    return marked(folder).or(() -> packageAround(folder));
  }

  /** The nearest folder that holds this one and all the others. */
  private static Path shared(Path folder, Stream<Path> others) {
    return others.reduce(
        folder,
        (one, other) ->
            Stream.iterate(one, Path::getParent)
                .filter(other::startsWith)
                .findFirst()
                .orElseThrow());
  }

  private static Stream<Path> folders(List<Path> files) {
    return files.stream().map(Path::getParent).filter(Objects::nonNull).distinct();
  }

  private static Optional<Path> marked(Path folder) {
    return Stream.iterate(folder, Objects::nonNull, Path::getParent)
        .filter(SourceRoot::isMarked)
        .findFirst();
  }

  private static boolean isMarked(Path folder) {
    return Files.isRegularFile(folder.resolve(Source.ROOT_MARKER));
  }
}
