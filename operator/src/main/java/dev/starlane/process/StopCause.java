package dev.starlane.process;

import dev.starlane.plan.Durations;
import dev.starlane.plan.Outcome;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;

/** Why a step must end before its function has returned. */
public record StopCause(String cause, boolean timedOut) {
  public static final StopCause TERMINATED = new StopCause("the step was told to stop", false);

  public static StopCause after(Duration limit) {
    return new StopCause("the step ran past its time limit of " + Durations.format(limit), true);
  }

  /** Fails the effect that the step is in. */
  void raise() throws IOException, StepTimeoutException {
    if (timedOut) {
      throw new StepTimeoutException(cause);
    }
    throw new InterruptedIOException(cause);
  }

  public Outcome failure() {
    return new Outcome.Fail(cause, "", timedOut);
  }
}
