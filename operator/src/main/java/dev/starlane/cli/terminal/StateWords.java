package dev.starlane.cli.terminal;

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

  /** The state and then the text, without the stutter of "aborted: aborted by ann". */
  public static String before(State state, String text) {
    return text.startsWith(of(state)) ? text : of(state) + ": " + text;
  }
}
