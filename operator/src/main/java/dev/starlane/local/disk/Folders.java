package dev.starlane.local.disk;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Makes room on disk for steps, and clears away what they leave. */
public final class Folders {
  private Folders() {}

  /** A new folder that only this user can enter. */
  public static Path temporary() {
    try {
      return Files.createTempDirectory("starlane-").toRealPath();
    } catch (IOException e) {
      throw new ClusterException("cannot make a temporary folder for steps: " + e.getMessage(), e);
    }
  }

  /** Removes as much as it can, read-only folders included, and follows no link. */
  public static void remove(Path path) {
    try {
      if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
        path.toFile().setWritable(true);
        try (Stream<Path> children = Files.list(path)) {
          children.forEach(Folders::remove);
        }
      }
      Files.deleteIfExists(path);
    } catch (IOException | UncheckedIOException e) {
      LoggerFactory.getLogger(Folders.class).debug("Cannot remove {}", path, e);
    }
  }
}
