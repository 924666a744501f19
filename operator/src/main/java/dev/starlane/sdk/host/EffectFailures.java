package dev.starlane.sdk.host;

import dev.starlane.process.StepTimeoutException;
import java.io.IOException;
import net.starlark.java.eval.EvalException;

/** Words the failure of something that a built-in asked of the {@link Host}. */
public final class EffectFailures {
  public interface Effect<T> {
    T perform() throws IOException, StepTimeoutException;
  }

  private EffectFailures() {}

  public static <T> T attempt(String call, Effect<T> effect) throws EvalException {
    return attempt(call + " failed", call, effect);
  }

  public static <T> T attempt(String failure, String subject, Effect<T> effect)
      throws EvalException {
    try {
      return effect.perform();
    } catch (IOException e) {
      throw new EvalException(failure + ": " + e.getMessage(), e);
    } catch (StepTimeoutException e) {
      throw new EvalException(subject + " was stopped: " + e.getMessage(), e);
    }
  }
}
