package dev.starlane.cli.terminal;

import dev.starlane.api.State;

/** How a command ended, from best to worst. */
public enum ExitCode {
  SUCCEEDED(0),
  STOPPED(3),
  FAILED(1),
  INVALID(2),
  INTERRUPTED(130);

  private final int number;

  ExitCode(int number) {
    this.number = number;
  }

  /** For work that has come to rest. */
  public static ExitCode of(State state) {
    return state.retryable() ? FAILED : state.ended() ? SUCCEEDED : STOPPED;
  }

  public int number() {
    return number;
  }

  public ExitCode orWorse(ExitCode other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
