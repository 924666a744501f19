package dev.starlane.flow.chain;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Chain;
import dev.starlane.api.Cleanup;
import dev.starlane.api.CleanupState;
import dev.starlane.api.Ending;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.plan.FunctionRef;
import dev.starlane.protocol.Step;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The last steps of a chain that does not succeed: its {@code on_abort}, then the work's {@code
 * on_failure}.
 *
 * <p>A chain keeps its {@code onAbort} until that has run well. So an ended chain that still has
 * one owes it.
 */
public final class Cleanups {
  private Cleanups() {}

  /**
   * Absent when the chain has no clean-up left. One that only gives way to a newer release counts
   * once it has failed.
   */
  public static @Nullable CleanupState stateOf(Chain chain) {
    if (!chain.state().ended()) {
      Ending ending = chain.ending();
      boolean failing =
          ending != null
              && ending.state().retryable()
              && (ending.cleaningUp() || chain.step() == null);
      return failing ? CleanupState.RUNNING : null;
    }
    if (chain.reason().equals(Reasons.CLEANUP_FAILED)) {
      return CleanupState.FAILED;
    }
    // Without its snapshot no step can run.
    boolean owed =
        chain.state() == State.FAILED
            && chain.onAbort() != null
            && !chain.reason().equals(Reasons.RECORD_LOST);
    return owed ? CleanupState.OWED : null;
  }

  /** For a status, like {@code its clean-up is owed}. */
  public static String describe(CleanupState state) {
    return switch (state) {
      case RUNNING -> "its clean-up is running";
      case OWED -> "its clean-up is owed";
      case FAILED -> "its clean-up must be run again";
    };
  }

  /** Goes before the command that runs a clean-up which is due. */
  public static String howToRun(CleanupState state) {
    return state == CleanupState.FAILED
        ? "To run only the clean-up again: "
        : "To run the clean-up: ";
  }

  /**
   * Reopens an ended chain, for nothing but the clean-up that it owes or that failed.
   *
   * @param abort the command that asks for it, after which a failed chain ends as aborted
   */
  public static Chain resume(Chain chain, Optional<Ending> abort) {
    Cleanup failed = chain.cleanup();
    Ending cause =
        abort
            .map(it -> it.withMessage(it.message() + ", after: " + chain.message()))
            .orElse(new Ending(chain.state(), chain.reason(), chain.message(), false));
    Cleanup cleanup =
        failed == null
            ? new Cleanup(cause, chain.function().name(), chain.details(), "")
            : failed.withError("");
    Chain reopened = Chains.in(chain, State.PENDING, Reasons.CLEANING_UP, "").withFinishedAt(null);
    return due(reopened, requireNonNullElse(chain.onAbort(), chain.function()), cleanup);
  }

  /** The chain must end, and no step runs. It goes on to its first clean-up, or ends. */
  static Chain begin(Chain chain, Ending ending, ChainContext context, Instant now) {
    FunctionRef onFailure = chain.begun() ? context.onFailure() : null;
    boolean failed = ending.state() == State.FAILED;
    // A failure does not run the on_abort. An on_failure stands in for it; without one it stays
    // owed.
    FunctionRef first = failed || chain.onAbort() == null ? onFailure : chain.onAbort();
    if (first == null) {
      return Chains.finished(chain, ending, now);
    }
    return due(
        failed ? chain.withOnAbort(null) : chain,
        first,
        new Cleanup(ending, chain.function().name(), chain.details(), ""));
  }

  /**
   * A clean-up has ended, and its retries with it.
   *
   * @param error empty when it ran well
   */
  static Chain afterStep(
      Chain before, Ending ending, String error, ChainContext context, Instant now) {
    // Format 1 kept only the ending.
    Cleanup cleanup =
        requireNonNullElse(before.cleanup(), new Cleanup(ending.withCleaningUp(false), "", "", ""));
    boolean wasOnFailure = isAtOnFailure(before);
    if (!error.isEmpty()) {
      cleanup =
          cleanup.withError(
              "%s, and %s failed: %s"
                  .formatted(cleanup.error(), wasOnFailure ? "on_failure" : "on_abort", error));
    }
    Chain chain =
        wasOnFailure ? before : before.withOnAbort(error.isEmpty() ? null : before.function());
    FunctionRef onFailure = context.onFailure();
    if (!wasOnFailure && onFailure != null) {
      return due(chain, onFailure, cleanup);
    }
    return cleanup.error().isEmpty()
        ? cleanedUp(chain, cleanup, now)
        : givenUp(chain, cleanup, now);
  }

  /** What the next step is told, if it is the on_failure. */
  static Step.@Nullable Failure failure(Chain chain) {
    Cleanup cleanup = chain.cleanup();
    return cleanup == null || !isAtOnFailure(chain)
        ? null
        : new Step.Failure(cleanup.cause().reason(), cleanup.cause().message(), cleanup.function());
  }

  /**
   * An on_abort is named by a step, and so always has a file. The work's own functions have none.
   */
  private static boolean isAtOnFailure(Chain chain) {
    return chain.function().file() == null;
  }

  private static Chain due(Chain chain, FunctionRef function, Cleanup cleanup) {
    return chain
        .with()
        .function(function)
        .cleanup(cleanup)
        .ending(cleanup.cause().withCleaningUp(true))
        .gate(null)
        .wakeAt(null)
        .soak(false)
        .handedRefs(null)
        .details("")
        .failures(0)
        .build();
  }

  private static Chain cleanedUp(Chain chain, Cleanup cleanup, Instant now) {
    Ending cause = cleanup.cause();
    // The record stays, without what the chain now says itself, so that a retry starts afresh.
    return Chains.finished(chain, cause, now)
        .withDetails(cleanup.details())
        .withCleanup(new Cleanup(cause.withMessage(""), cleanup.function(), "", ""));
  }

  /** Superseded work becomes aborted, because it now needs a person. */
  private static Chain givenUp(Chain chain, Cleanup cleanup, Instant now) {
    Ending cause =
        cleanup.cause().state().retryable()
            ? cleanup.cause()
            : cleanup.cause().withState(State.ABORTED);
    Ending both =
        new Ending(cause.state(), Reasons.CLEANUP_FAILED, cause.message() + cleanup.error(), false);
    return Chains.finished(chain, both, now).withCleanup(cleanup.withCause(cause));
  }
}
