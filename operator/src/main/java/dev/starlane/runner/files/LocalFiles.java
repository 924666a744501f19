package dev.starlane.runner.files;

import dev.starlane.process.CapturedOutput;
import dev.starlane.process.ErrorText;
import dev.starlane.process.Utf8Paths;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Files as the runner's own process sees them. */
public final class LocalFiles {
  private LocalFiles() {}

  public static byte[] read(Path file) throws IOException {
    refuseFolder(file);
    try (InputStream in = Files.newInputStream(file)) {
      byte[] content = in.readNBytes(CapturedOutput.WHOLE_BYTES + 1);
      if (content.length > CapturedOutput.WHOLE_BYTES) {
        throw CapturedOutput.tooLarge();
      }
      return content;
    }
  }

  public static void write(Path file, byte[] content) throws IOException {
    refuseFolder(file);
    Path folder = file.getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Files.write(file, content);
  }

  public static List<String> list(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.map(Utf8Paths::name).toList();
    }
  }

  private static void refuseFolder(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(ErrorText.IS_FOLDER);
    }
  }
}
