package dev.starlane.flow.chain;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Chain;
import dev.starlane.api.Ending;
import dev.starlane.api.Gate;
import dev.starlane.api.GateBuilder;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the end of a step does to its chain. */
final class StepOutcomes {
  private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(5);
  private static final Duration LONGEST_BACK_OFF = Duration.ofMinutes(5);

  private final DecisionBuilder decision;
  private final ChainContext context;

  StepOutcomes(DecisionBuilder decision, ChainContext context) {
    this.decision = decision;
    this.context = context;
  }

  Chain take(Chain chain, StepRecord step, Outcome outcome) throws BlockedException {
    if (outcome instanceof Outcome.Fail fail) {
      String reason = fail.timedOut() ? Reasons.STEP_TIMED_OUT : Reasons.STEP_FAILED;
      return failed(chain, step, reason, fail.message(), fail.details());
    }
    Optional<String> fault = OutcomeLimits.fault(outcome);
    if (fault.isPresent()) {
      return failed(chain, step, Reasons.LIMIT_EXCEEDED, fault.get(), "");
    }
    Ending ending = chain.ending();
    if (ending != null && ending.cleaningUp()) {
      return Chains.finished(recorded(chain, step, "done", ""), ending, decision.now());
    }
    if (outcome instanceof Outcome.Done done) {
      return done(recorded(chain, step, "done", done.annotation()), done);
    }
    if (outcome instanceof Outcome.Handoff handoff) {
      // A stop that overtook the hand-off still owes the last wait its on_abort.
      Chain next = handOn(chain, step, "handoff", handoff.next());
      return ending == null
          ? next.withOnAbort(null)
          : next.withHandedInputs(chain.handedInputs()).withHandedRefs(null);
    }
    if (outcome instanceof Outcome.Wait wait) {
      Chain next = handOn(chain, step, "wait", wait.next()).withOnAbort(wait.onAbort());
      Instant wakeAt = decision.now().plusMillis(wait.delayMillis());
      String message =
          "waiting until %s to run %s".formatted(shown(wakeAt), next.function().name());
      return Chains.in(next, State.WAITING, Reasons.WAITING, message).withWakeAt(wakeAt);
    }
    if (outcome instanceof Outcome.Approval approval) {
      Chain next = handOn(chain, step, "approval", approval.next());
      return next.withOnAbort(approval.onAbort()).withGate(gate(next, approval));
    }
    String message = clip(((Outcome.Abort) outcome).message());
    return Chains.finished(
        recorded(chain, step, "abort", message),
        new Ending(State.ABORTED, Reasons.ABORTED, message, false),
        decision.now());
  }

  Chain failed(Chain before, StepRecord step, String seen, String said, String details) {
    Ending ending = before.ending();
    if (ending != null && !ending.cleaningUp()) {
      return recorded(before, step, ending.reason(), ending.message());
    }
    boolean judged = !step.result().isEmpty();
    String reason = judged ? step.result() : seen;
    String message = clip(judged ? step.message() : said);
    int failures = before.failures() + 1;
    Chain chain =
        recorded(before, step, reason, message)
            .withFailures(failures)
            .withDetails(StatusMessages.clipMiddle(details, context.budget().detailChars()));
    if (failures <= context.work().retries()) {
      Instant wakeAt = decision.now().plus(backOff(failures));
      String plan =
          "retry %d of %d at %s, after: %s"
              .formatted(failures, context.work().retries(), shown(wakeAt), message);
      decision.announce(
          true,
          Reasons.BACKING_OFF,
          "%s of %s failed; %s".formatted(step.function(), context.path(), plan));
      return Chains.in(chain, State.WAITING, Reasons.BACKING_OFF, plan).withWakeAt(wakeAt);
    }
    if (ending != null) {
      decision.announce(true, reason, "on_abort of " + context.path() + " failed: " + message);
      String both = ending.message() + ", and on_abort failed: " + message;
      return Chains.finished(chain, ending.withMessage(both), decision.now());
    }
    return Chains.finished(chain, new Ending(State.FAILED, reason, message, false), decision.now());
  }

  /**
   * A step that finished before it could be stopped has done its work, unless that can be undone.
   */
  private Chain done(Chain chain, Outcome.Done done) throws BlockedException {
    if (chain.ending() != null && chain.onAbort() != null) {
      return chain;
    }
    String annotation = clip(done.annotation());
    Ending success = new Ending(State.SUCCEEDED, Reasons.SUCCEEDED, annotation, false);
    return Chains.finished(chain, success, decision.now())
        .with()
        .outputs(decision.keep(done.outputs(), context.budget()))
        .tags(done.tags())
        .annotation(annotation)
        .memo(null)
        .handedInputs(null)
        .onAbort(null)
        .build();
  }

  private Chain handOn(Chain chain, StepRecord step, String result, Outcome.Next next)
      throws BlockedException {
    String memo = next.memo();
    String inputs = next.inputs();
    return recorded(chain, step, result, next.annotation())
        .with()
        .function(next.function())
        .annotation(clip(next.annotation()))
        .runner(requireNonNullElse(next.runner(), ""))
        .memo(memo == null ? chain.memo() : decision.keep(memo, context.budget()))
        .handedInputs(
            inputs == null ? chain.handedInputs() : decision.keep(inputs, context.budget()))
        .handedRefs(
            next.refs().isEmpty() ? null : decision.keep(Json.write(next.refs()), context.budget()))
        .steps(chain.steps() + 1)
        .failures(0)
        .build();
  }

  private Gate gate(Chain chain, Outcome.Approval approval) {
    Long timeout = approval.timeoutMillis();
    return GateBuilder.builder()
        .path(context.path().gate(chain.gatesPassed() + 1).toString())
        .annotation(chain.annotation())
        .approvers(Math.max(1, approval.approvers()))
        .since(decision.now())
        .expiresAt(timeout == null ? null : decision.now().plusMillis(timeout))
        .build();
  }

  private Chain recorded(Chain chain, StepRecord step, String result, String message) {
    StepRecord finished =
        step.with()
            .jobUid("")
            .deadline(null)
            .finishedAt(decision.now())
            .result(result)
            .message(clip(message))
            .build();
    List<StepRecord> history =
        Stream.concat(Stream.of(finished), chain.history().stream())
            .limit(context.budget().steps())
            .toList();
    return chain.with().step(null).details("").history(history).build();
  }

  private static Duration backOff(int failures) {
    Duration doubled = FIRST_BACK_OFF.multipliedBy(1L << Math.min(failures - 1, 10));
    return doubled.compareTo(LONGEST_BACK_OFF) < 0 ? doubled : LONGEST_BACK_OFF;
  }

  private static Instant shown(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS);
  }

  private String clip(String text) {
    return StatusMessages.clip(text, context.budget().messageChars());
  }
}
