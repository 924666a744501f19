package dev.starlane.sdk.host;

import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.StarlarkThread;
import net.starlark.java.eval.StarlarkValue;

/** Where a method such as {@code t.http} leaves the answers that a test gave it. */
public interface ScriptedRules {
  /** Begins the description of each such method's answers. */
  String ANSWERS =
      "Given in turn, and the last repeats. A function is called with the effect, and returns the answer. ";

  /**
   * Returns the rule, for the method to return in turn.
   *
   * @param kind the method's name
   */
  StarlarkValue add(String kind, String pattern, Sequence<?> answers, StarlarkThread thread);
}
