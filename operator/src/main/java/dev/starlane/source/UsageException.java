package dev.starlane.source;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** An invalid package or argument. Its message is all that the user sees. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }

  public static UsageException unreadable(Path path, IOException cause) {
    String place =
        cause instanceof FileSystemException e && e.getFile() != null
            ? e.getFile()
            : path.toString();
    return new UsageException(place + ": " + why(cause));
  }

  private static String why(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof FileSystemLoopException) {
      return "this link leads to a folder that holds it";
    }
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return Objects.requireNonNullElse(reason, "it cannot be read");
  }
}
