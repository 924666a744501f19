package dev.starlane.sdk.host;

import dev.starlane.sdk.modules.http.HttpCall;
import dev.starlane.sdk.modules.http.HttpReply;
import dev.starlane.sdk.modules.kube.KubeCall;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Everything a step can do to the world.
 *
 * <p>A path is absolute, or relative to {@link #pwd}. The author reads the message of an {@link
 * IOException} after the name of the built-in and the path that failed.
 */
public interface Host {
  /** The step's time ran out. The message says what the limit was. */
  final class TimedOut extends Exception {
    private static final long serialVersionUID = 1L;

    public TimedOut(String message) {
      super(message);
    }
  }

  /**
   * Runs a command to its end, streaming its output unless it is muted. An exit code other than
   * zero is a result; an {@link IOException} means that the command could not be run.
   */
  ShellResult shell(ShellCommand command) throws IOException, TimedOut;

  byte[] readFile(String path) throws IOException, TimedOut;

  /** Replaces the file, making the folders above it. */
  void writeFile(String path, byte[] content) throws IOException, TimedOut;

  /** The names in a folder, in any order. */
  List<String> readDir(String path) throws IOException, TimedOut;

  boolean isDir(String path) throws IOException, TimedOut;

  /** The absolute path of the folder that holds the entry file. */
  String pwd();

  /** The variables that a command starts with. */
  Map<String, String> env() throws IOException, TimedOut;

  /** As Go spells it: {@code linux}, {@code darwin}. */
  String os();

  /** As Go spells it: {@code amd64}, {@code arm64}. */
  String arch();

  /**
   * Any status is a reply; an {@link IOException} means that there was none. It is an {@link
   * InterruptedIOException} when the step was told to stop.
   */
  HttpReply http(HttpCall call) throws IOException, TimedOut;

  /** The JSON of the object or list. Empty when there is no object to get or to delete. */
  Optional<String> kube(KubeCall call) throws IOException, TimedOut;

  /** What this host masks in its log. The step adds to it. */
  Secrets secrets();

  /** Writes the text and a line break to the step's log. */
  void print(String text);
}
