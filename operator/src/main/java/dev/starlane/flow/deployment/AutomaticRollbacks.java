package dev.starlane.flow.deployment;

import dev.starlane.api.Cause;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.OwedRollback;
import dev.starlane.api.Recall;
import dev.starlane.api.Release;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.Withdrawal;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.phase.PhaseFlow;
import dev.starlane.flow.rollback.PastRollouts;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Work;
import java.util.List;
import java.util.Optional;

/**
 * The rollbacks that begin by themselves: after a recall, and after work with {@code rollback=True}
 * did not succeed. Each is first owed, which the status shows, and begins once the way is clear.
 */
record AutomaticRollbacks(
    DecisionBuilder decision,
    DeploymentSpec spec,
    RolloutHistory rollouts,
    RolloutRunner runner,
    Rollbacks rollbacks) {

  /**
   * Remembers the Release's recalls, so that they hold when it is gone, and owes the rollback that
   * a new one calls for.
   */
  void heedRecalls() {
    List<Recall> recalls =
        decision
            .view()
            .releaseAtRest(spec.packageName())
            .map(it -> it.status().recalls())
            .orElse(List.of());
    for (Recall recall : recalls) {
      if (recall.times()
          > rollouts.past().withdrawal(recall.release()).map(Withdrawal::recalls).orElse(0)) {
        heed(recall);
      }
    }
  }

  /**
   * Begins the rollback that is owed, or clears the way for it. Returns whether it has the
   * Deployment's turn.
   */
  boolean startIfDue() throws BlockedException {
    OwedRollback owed = owed().orElse(null);
    rollouts.owe(owed);
    if (owed == null || (owed.deferred() && isNewerUnderWay(owed.release()))) {
      return false;
    }
    rollouts.owe(owed.withDeferred(false));
    int target = rollouts.past().targetBelow(owed.release()).orElseThrow();
    if (!runner.stepsAside(owed.release(), "a rollback to release " + target)
        && !runner.makeWay(Rollbacks.interruption(target))) {
      return true;
    }
    rollbacks.begin(target);
    return true;
  }

  private void heed(Recall recall) {
    int bad = recall.release();
    DeploymentStatus status = rollouts.status();
    boolean goingBackToIt = rollouts.past().isAtRollback() && status.target() == bad;
    rollouts.withdraw(
        bad,
        it -> it.withRecalls(recall.times()).withContent(recall.content()).withRestored(false));
    if (goingBackToIt) {
      rollouts.dropRollback();
    }
    Request last = rollouts.past().lastRun().map(Rollout::request).orElse(null);
    if (last == null || (last.release() != bad && !goingBackToIt)) {
      return;
    }
    String trigger = "release %d was %s".formatted(bad, runner.orders().recalled(bad).message());
    Optional<Rollout> leaving =
        rollouts
            .open()
            .filter(
                it ->
                    it.cause() == Cause.ROLLBACK
                        && !goingBackToIt
                        && it.request().release() != bad);
    if (leaving.isPresent()) {
      // A person's rollback is already on its way, and a suspension must no longer hold it.
      rollouts.update(leaving.get().withTrigger(trigger));
    } else {
      rollouts.owe(new OwedRollback(last.release(), last.attempt(), trigger, false));
    }
  }

  /** A debt lapses when something else has run a step, or when there is nothing to go back to. */
  private Optional<OwedRollback> owed() {
    PastRollouts past = rollouts.past();
    Request last = past.lastRun().map(Rollout::request).orElse(null);
    if (last == null || past.targetBelow(last.release()).isEmpty()) {
      return Optional.empty();
    }
    return Optional.ofNullable(rollouts.status().rollbackOwed())
        .filter(it -> it.release() == last.release() && it.attempt() == last.attempt())
        .or(
            () ->
                past.placedBy()
                    .filter(
                        it ->
                            it.cause() == Cause.RELEASE
                                && !past.isUndone(last)
                                && !past.isAtRollback())
                    .flatMap(this::calledFor));
  }

  /** What {@code rollback=True}, on the deploy or on its phase, asks for after this rollout. */
  private Optional<OwedRollback> calledFor(Rollout rollout) {
    Request request = rollout.request();
    State state = rollout.chain().state();
    boolean ofPhase =
        runner.orders().plannedPhase(request).filter(PlannedPhase::rollback).isPresent();
    if (!state.ended() || !(ofPhase || runner.work(request).filter(Work::rollback).isPresent())) {
      return Optional.empty();
    }
    if (state != State.SUCCEEDED) {
      String trigger =
          "release %d did not succeed: %s"
              .formatted(request.release(), StatusMessages.summary(rollout.chain().message()));
      return Optional.of(
          new OwedRollback(
              request.release(), request.attempt(), trigger, state == State.SUPERSEDED));
    }
    String trigger =
        "phase %s of release %d did not succeed".formatted(request.phase(), request.release());
    return Optional.of(request)
        .filter(it -> ofPhase)
        .flatMap(runner.orders()::phase)
        .filter(phase -> phase.rolledBack() >= request.attempt())
        .map(
            phase ->
                new OwedRollback(
                    request.release(), request.attempt(), trigger, !PhaseFlow.isHalted(phase)));
  }

  /** A cache that lists no newer release is behind, since one has just superseded this. */
  private boolean isNewerUnderWay(int release) {
    if (runner.unanswered().filter(it -> it.release() > release).isPresent()
        || rollouts.open().filter(it -> it.request().release() > release).isPresent()) {
      return true;
    }
    return runner
        .orders()
        .release()
        .or(() -> decision.view().liveRelease(spec.packageName()))
        .map(Release::status)
        .filter(
            status ->
                status.number() <= release
                    || status.history().stream()
                        .anyMatch(it -> it.number() > release && !it.state().ended()))
        .isPresent();
  }
}
