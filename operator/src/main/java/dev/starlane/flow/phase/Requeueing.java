package dev.starlane.flow.phase;

import dev.starlane.api.CleanupState;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.status.Progress;

/** Which ended work of a phase a new attempt of its release runs again. */
final class Requeueing {
  private Requeueing() {}

  /** Retried work takes its turn like work that has never run. */
  static boolean isQueued(WorkStatus work) {
    return work.state() == State.PENDING && work.reason().equals(Reasons.NOT_STARTED);
  }

  /**
   * Queues work that did not succeed. A deploy that a sibling's failure kept from starting may
   * report that only after the retry, so it is queued again whenever it does. A clean-up stays owed
   * until the work starts, which it may never get to do.
   */
  static WorkStatus retry(WorkStatus work, int attempt, boolean newAttempt) {
    boolean again =
        work.state().ended()
            && work.state() != State.SUCCEEDED
            && work.attempt() < attempt
            && (newAttempt || work.reason().equals(Reasons.NOT_STARTED));
    return again
        ? PhaseWork.in(work, new Progress(State.PENDING, Reasons.NOT_STARTED, ""))
            .withCleanup(work.cleanup())
        : work;
  }

  /** Starts a clean-up that failed, or one that is owed and was aborted. It needs no turn. */
  static WorkStatus cleanUp(WorkStatus work, int attempt, boolean aborted) {
    boolean due =
        work.cleanup() == CleanupState.FAILED || (work.cleanup() == CleanupState.OWED && aborted);
    return due
        ? PhaseWork.in(work, new Progress(State.PENDING, Reasons.CLEANING_UP, ""))
            .withAttempt(attempt)
            .withCleanupOnly(true)
        : work;
  }
}
