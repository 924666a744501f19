package dev.starlane.protocol;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The JVM's argument file that {@code starlane precompile} writes beside the jar. It names an
 * archive of classes that are ready to use.
 */
public final class Precompiled {
  public static final String FILE = "starlane.args";

  /** The file sets this to its own path. */
  public static final String PROPERTY = "starlane.precompiled";

  /** Every image has the file. It is empty in one that was not precompiled. */
  public static final String IN_IMAGE = "/app/classpath/" + FILE;

  private Precompiled() {}

  /** What lets a JVM on this one's class path use the same archive. */
  public static List<String> arguments() {
    return Stream.ofNullable(System.getProperty(PROPERTY))
        // A JVM does not start without its argument file, and a rebuild removes it.
        .filter(file -> Files.isReadable(Path.of(file)))
        .map(file -> "@" + file)
        .toList();
  }
}
