package dev.starlane.flow.chain;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Chain;
import dev.starlane.api.Ending;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Durations;
import dev.starlane.protocol.StepState;
import java.time.Duration;
import java.time.Instant;

/** Follows a launched step to its end: starts it, stops it when it must, and takes its outcome. */
final class StepFollower {
  /** The runner keeps the time limit itself, from its own start, and can say where the step was. */
  private static final Duration RUNNER_GRACE = Duration.ofMinutes(1);

  private final DecisionBuilder decision;
  private final StepOutcomes outcomes;
  private final StatusBudget budget;

  StepFollower(DecisionBuilder decision, ChainContext context) {
    this.decision = decision;
    this.outcomes = new StepOutcomes(decision, context);
    this.budget = context.budget();
  }

  static Chain running(Chain chain) {
    return Chains.in(
        chain, State.RUNNING, Reasons.STEP_RUNNING, "running " + chain.function().name());
  }

  Chain observe(Chain chain, StepRecord step) throws BlockedException {
    StepState stepState = decision.view().stepState(step);
    if (stepState instanceof StepState.Reported reported) {
      return outcomes.take(chain, step, reported.outcome());
    }
    if (stepState instanceof StepState.Ended ended) {
      return outcomes.failed(chain, step, ended.reason(), ended.message(), ended.details());
    }
    Ending ending = chain.ending();
    if (ending != null && !ending.cleaningUp()) {
      if (stepState instanceof StepState.Stuck stuck
          && stuck.reason().equals(Reasons.LOG_UNREADABLE)) {
        return unread(chain, step, stuck);
      }
      return stopping(chain, step, ending.message());
    }
    if (!step.result().isEmpty()) {
      return stopping(chain, step, step.message());
    }
    if (stepState instanceof StepState.Held) {
      return start(chain, step);
    }
    Instant deadline = requireNonNull(step.deadline());
    if (stepState instanceof StepState.Stuck stuck) {
      // A step whose log is out of reach has finished, and its outcome may yet be read.
      if (!stuck.reason().equals(Reasons.LOG_UNREADABLE) && decision.hasReached(deadline)) {
        return overdue(chain, step, stuck.reason(), "never started: " + stuck.message());
      }
      String message = StatusMessages.clip(stuck.message(), budget.messageChars());
      return Chains.in(chain, State.BLOCKED, stuck.reason(), message);
    }
    if (decision.hasReached(deadline.plus(RUNNER_GRACE))) {
      String limit = Durations.format(Duration.between(step.startedAt(), deadline));
      return overdue(chain, step, Reasons.STEP_TIMED_OUT, "ran past its time limit of " + limit);
    }
    return running(chain);
  }

  /**
   * There is nothing to stop, and the outcome may name an on_abort, so it is awaited for a while.
   */
  private Chain unread(Chain chain, StepRecord step, StepState.Stuck stuck) {
    Instant since = requireNonNullElse(step.finishedAt(), decision.now());
    return decision.hasReached(since.plus(RUNNER_GRACE))
        ? outcomes.failed(chain, step, stuck.reason(), stuck.message(), "")
        : Chains.in(
            chain.withStep(step.withFinishedAt(since)),
            State.RUNNING,
            Reasons.STOPPING,
            StatusMessages.clip(stuck.message(), budget.messageChars()));
  }

  /** Time for which the operator was away does not count against a step that never began. */
  private Chain start(Chain chain, StepRecord recorded) {
    StepRecord step = recorded;
    Duration held = Duration.between(step.startedAt(), decision.now());
    if (held.compareTo(RUNNER_GRACE) > 0) {
      step =
          step.withStartedAt(decision.now())
              .withDeadline(requireNonNull(step.deadline()).plus(held));
    }
    decision.add(new Effect.StartStep(step));
    Chain started = running(chain.withStep(step));
    return decision
        .view()
        .refusal(step.job())
        .map(refusal -> Chains.in(started, State.BLOCKED, refusal.reason(), refusal.message()))
        .orElse(started);
  }

  /** The cause is stored with the step, because stopping it destroys the evidence. */
  private Chain overdue(Chain chain, StepRecord step, String reason, String what) {
    String message = StatusMessages.clip(step.function() + " " + what, budget.messageChars());
    StepRecord judged = step.withResult(reason).withMessage(message);
    return stopping(chain.withStep(judged), judged, message);
  }

  private Chain stopping(Chain chain, StepRecord step, String cause) {
    decision.add(new Effect.StopStep(step));
    String message = "waiting for the pod of Job %s to stop; %s".formatted(step.job(), cause);
    return Chains.in(chain, State.RUNNING, Reasons.STOPPING, message);
  }
}
