package dev.starlane.runner.shell;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Where commands run, one at a time. */
public sealed interface Launcher permits DirectLauncher, SidecarLauncher {
  enum Signal {
    TERM,
    KILL
  }

  /**
   * Runs {@code N.sh} of the pipes folder, with its output going to {@code N.out} and {@code
   * N.err}. The result is its exit code, or an {@link IOException} when that will never be known.
   */
  CompletableFuture<Integer> start(int number) throws IOException;

  /** Signals the latest command, its descendants, and those that an earlier signal reached. */
  void signal(Signal signal) throws IOException;

  /** The variables that a script must set, because it does not inherit them. */
  Map<String, String> variables();
}
