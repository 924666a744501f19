package dev.starlane.flow.chain;

import com.google.common.collect.ImmutableSet;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * What a step's record holds as its {@code result} when the step returned an outcome. For a step
 * that failed or was stopped, it holds one of {@link Reasons}.
 */
public enum StepResult {
  DONE(State.SUCCEEDED),
  HANDOFF(State.SUCCEEDED),
  WAIT(State.SUCCEEDED),
  APPROVAL(State.SUCCEEDED),
  ABORT(State.ABORTED);

  private static final ImmutableSet<String> STOPPED =
      ImmutableSet.of(
          Reasons.ABORTED,
          Reasons.REJECTED,
          Reasons.SUPERSEDED,
          Reasons.NOT_STARTED,
          Reasons.ROLLED_BACK,
          Reasons.RECALLED);

  private final State state;

  StepResult(State state) {
    this.state = state;
  }

  /** Whether a finished step succeeded, failed or was aborted. */
  public static State stateOf(StepRecord step) {
    return Stream.of(values())
        .filter(result -> result.word().equals(step.result()))
        .map(result -> result.state)
        .findFirst()
        .orElse(STOPPED.contains(step.result()) ? State.ABORTED : State.FAILED);
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
