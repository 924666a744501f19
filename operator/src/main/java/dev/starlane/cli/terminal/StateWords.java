package dev.starlane.cli.terminal;

import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import java.util.Locale;

/** A state as it reads in a sentence. */
public final class StateWords {
  private StateWords() {}

  public static String of(State state) {
    return state == State.AWAITING_APPROVAL
        ? "awaiting approval"
        : state.toString().toLowerCase(Locale.ROOT);
  }

  /** What never got its turn is stored as aborted, though nobody aborted it. */
  public static String of(State state, String reason) {
    return isNotStarted(state, reason) ? "not started" : of(state);
  }

  public static boolean isNotStarted(State state, String reason) {
    return state.ended() && reason.equals(Reasons.NOT_STARTED);
  }

  /** The state and then the text, without the stutter of "aborted: aborted by ann". */
  public static String before(State state, String text) {
    return text.startsWith(of(state)) ? text : of(state) + ": " + text;
  }
}
