package dev.starlane.process;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Locale;
import java.util.Objects;

/** Errors in words for the author, who reads them after the path or command that failed. */
public final class ErrorText {
  public static final String MISSING = "there is no such file or folder";
  public static final String DENIED = "permission denied";
  public static final String IS_FOLDER = "it is a folder";
  public static final String IS_FILE = "it is a file";

  private ErrorText() {}

  public static String of(Throwable error) {
    if (error instanceof OutOfMemoryError) {
      return "it ran out of memory";
    } else if (error instanceof StackOverflowError) {
      return "something is nested too deeply";
    } else if (error instanceof NoSuchFileException) {
      return MISSING;
    } else if (error instanceof AccessDeniedException) {
      return DENIED;
    } else if (error instanceof NotDirectoryException) {
      return IS_FILE;
    } else if (error instanceof FileAlreadyExistsException) {
      return "a file is in the place of one of its folders";
    } else if (error instanceof FileSystemException file && file.getReason() != null) {
      return file.getReason().toLowerCase(Locale.ROOT);
    }
    return Objects.requireNonNullElse(error.getMessage(), "")
        .lines()
        .findFirst()
        .orElse("an internal error (" + error.getClass().getSimpleName() + ")");
  }
}
