package dev.starlane.flow.chain;

import dev.starlane.api.Chain;
import dev.starlane.api.Ending;
import dev.starlane.api.Gate;
import dev.starlane.api.StepRecord;
import dev.starlane.plan.Case;
import java.time.Instant;

/**
 * Where a chain is, and so what it needs next. The status stores a chain as one flat record, in
 * which the state is a combination of fields. {@link #of} turns that into a type.
 */
public sealed interface ChainState {
  /** No step has been launched. A deploy waits here for its Environment's approvals and freeze. */
  record NotBegun() implements ChainState {}

  /** Its next step starts once it has its inputs and a slot, unless the Release is suspended. */
  record Ready() implements ChainState {}

  /** It has a Job, whose end has not been seen. */
  sealed interface InStep extends ChainState {
    StepRecord step();

    /** The result of the arm for this state. */
    default <T, X extends Exception> T matchStep(
        Case<Running, T, X> onRunning,
        Case<Stopping, T, X> onStopping,
        Case<CleaningUp, T, X> onCleaningUp)
        throws X {
      if (this instanceof Running it) {
        return onRunning.apply(it);
      } else if (this instanceof Stopping it) {
        return onStopping.apply(it);
      }
      return onCleaningUp.apply((CleaningUp) this);
    }
  }

  /** An ordinary step runs. */
  record Running(StepRecord step) implements InStep {}

  /** The chain must end, and waits for its running step to stop. */
  record Stopping(StepRecord step, Ending ending) implements InStep {}

  /**
   * Its {@code on_abort} or {@code on_failure} runs. Whatever that returns, it hands on to nothing.
   */
  record CleaningUp(StepRecord step, Ending ending) implements InStep {}

  /** It is in a {@code wait()}, or backs off before a retry. */
  record Waiting(Instant wakeAt) implements ChainState {}

  /** It is at the gate of an {@code approval()}. */
  record AtGate(Gate gate) implements ChainState {}

  /** It must end, and no step runs. Its clean-ups come next, if it has any. */
  record EndDue(Ending ending) implements ChainState {}

  /** Its {@code on_abort} or {@code on_failure} is the next step. */
  record CleanUpDue() implements ChainState {}

  /** It succeeded, failed, was aborted or was superseded. */
  record Ended() implements ChainState {}

  static ChainState of(Chain chain) {
    if (chain.state().ended()) {
      return new Ended();
    }
    Ending ending = chain.ending();
    StepRecord step = chain.step();
    if (step != null) {
      if (ending == null) {
        return new Running(step);
      }
      return ending.cleaningUp() ? new CleaningUp(step, ending) : new Stopping(step, ending);
    }
    if (ending != null && !ending.cleaningUp()) {
      return new EndDue(ending);
    }
    // The gate of an Environment, or of a missing input, is stored in the same field. The states
    // NotBegun and Ready look at those afresh in each pass, so only an approval() is AtGate.
    Gate gate = chain.gate();
    if (gate != null && chain.cleared() && chain.handedRefs() == null) {
      return new AtGate(gate);
    }
    Instant wakeAt = chain.wakeAt();
    if (wakeAt != null) {
      return new Waiting(wakeAt);
    }
    if (ending != null) {
      return new CleanUpDue();
    }
    return chain.cleared() ? new Ready() : new NotBegun();
  }

  /** The result of the arm for this state. */
  default <T, X extends Exception> T match(
      Case<NotBegun, T, X> onNotBegun,
      Case<Ready, T, X> onReady,
      Case<InStep, T, X> onInStep,
      Case<Waiting, T, X> onWaiting,
      Case<AtGate, T, X> onAtGate,
      Case<EndDue, T, X> onEndDue,
      Case<CleanUpDue, T, X> onCleanUpDue,
      Case<Ended, T, X> onEnded)
      throws X {
    if (this instanceof NotBegun it) {
      return onNotBegun.apply(it);
    } else if (this instanceof Ready it) {
      return onReady.apply(it);
    } else if (this instanceof InStep it) {
      return onInStep.apply(it);
    } else if (this instanceof Waiting it) {
      return onWaiting.apply(it);
    } else if (this instanceof AtGate it) {
      return onAtGate.apply(it);
    } else if (this instanceof EndDue it) {
      return onEndDue.apply(it);
    } else if (this instanceof CleanUpDue it) {
      return onCleanUpDue.apply(it);
    }
    return onEnded.apply((Ended) this);
  }
}
