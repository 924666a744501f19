package dev.starlane.process;

import com.google.common.base.Throwables;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import javax.net.ssl.SSLException;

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

  /** Why a server could not be reached. Java's own errors often have no message. */
  public static String ofConnection(Throwable error, URI url) {
    List<Throwable> chain = Throwables.getCausalChain(error);
    Throwable root = chain.get(chain.size() - 1);
    if (root instanceof UnresolvedAddressException || root instanceof UnknownHostException) {
      return "there is no host named " + url.getHost();
    } else if (chain.stream().anyMatch(ConnectException.class::isInstance)) {
      return "cannot connect to " + url.getAuthority();
    } else if (chain.stream().anyMatch(SSLException.class::isInstance)) {
      return "there is no secure connection to " + url.getAuthority() + ": " + of(root);
    }
    return "the connection to " + url.getAuthority() + " broke: " + of(root);
  }
}
