package dev.starlane.sdk.host;

import java.io.IOException;
import java.util.Map;
import net.starlark.java.eval.EvalException;

/** Gives a fake effect the answer that the running test scripted for it. */
public interface ScriptedAnswers {
  /** Turns what the test wrote into what the effect returns. An error here fails the test. */
  interface Reader<T> {
    T read(Object answer) throws EvalException;
  }

  /**
   * Throws when no rule matches, or when the answer is a {@code t.error}.
   *
   * @param kind as given to {@link ScriptedRules#add}
   * @param text what patterns are matched against
   * @param details more fields of the call, for the test to read
   */
  <T> T answer(String kind, String text, Map<String, Object> details, Reader<T> reader)
      throws IOException;
}
