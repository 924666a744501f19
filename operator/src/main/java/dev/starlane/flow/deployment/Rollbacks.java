package dev.starlane.flow.deployment;

import static java.util.Comparator.naturalOrder;
import static java.util.stream.Collectors.joining;

import dev.starlane.api.Cause;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Ending;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Accepts or refuses a rollback, picks its default target, and starts it. A person asks for one by
 * setting a Deployment's {@code spec.release}.
 */
public final class Rollbacks {
  private final DecisionBuilder decision;
  private final Deployment deployment;
  private final RolloutHistory rollouts;
  private final RolloutRunner runner;

  Rollbacks(
      DecisionBuilder decision,
      Deployment deployment,
      RolloutHistory rollouts,
      RolloutRunner runner) {
    this.decision = decision;
    this.deployment = deployment;
    this.rollouts = rollouts;
    this.runner = runner;
  }

  /** The release that was in place before the one that is now wanted. */
  public static Optional<Integer> defaultTarget(Deployment deployment) {
    int wanted = deployment.spec().release();
    int present = deployment.status().release();
    return present > 0 && present < wanted
        ? Optional.of(present)
        : succeeded(deployment).filter(release -> release < wanted).max(naturalOrder());
  }

  /**
   * Why a client must not ask for this rollback. The operator would give no answer to these, since
   * they leave the spec as it is or the Deployment is going.
   *
   * @param target absent when there is no default target
   */
  public static Optional<String> refusalBeforeAsking(
      Deployment deployment, @Nullable Integer target) {
    int wanted = deployment.spec().release();
    if (deployment.isMarkedForDeletion()) {
      return Optional.of("it is being torn down");
    }
    if (target == null) {
      return Optional.of(
          "no release before %d is on record as having succeeded here".formatted(wanted));
    }
    return target == wanted
        ? Optional.of(
            "release %d is already the one wanted here (%s)"
                .formatted(target, deployment.status().summary()))
        : Optional.empty();
  }

  /** Answers a {@code spec.release} that no Phase has set. A refused one is taken out again. */
  void acceptOrRefuse(CommandInbox inbox) {
    DeploymentStatus before = deployment.status();
    int expected = runner.unanswered().map(Request::release).orElse(before.target());
    int wanted = deployment.spec().release();
    if (wanted == expected) {
      return;
    }
    // Each change of the spec is answered once. Later passes only try again to undo a refused one.
    if (before.observedGeneration() != decision.generation()) {
      if (rollouts.succeeded(wanted).isPresent()) {
        runner.unanswered().ifPresent(request -> runner.decline(request, interruption(wanted)));
        rollouts.wantRollback(wanted);
        inbox.recordRollback(wanted, true, "rolling back to release " + wanted);
        return;
      }
      String possible =
          succeeded(deployment).distinct().map(String::valueOf).collect(joining(", "));
      inbox.recordRollback(
          wanted,
          false,
          "release %d is not on record as having succeeded here; %s"
              .formatted(wanted, possible.isEmpty() ? "none is" : "these are: " + possible));
    }
    decision.add(new Effect.ResetWantedRelease(expected));
  }

  /**
   * Interrupts the open rollout, and once that has ended runs the target's {@code up} again. It
   * gets the inputs that it had then, except that those which cascade are read afresh.
   */
  void start() throws BlockedException {
    int target = rollouts.status().target();
    runner.advance(interruption(target));
    Rollout earlier = rollouts.succeeded(target).orElse(null);
    if (rollouts.open().isPresent() || earlier == null) {
      return;
    }
    Rollout rollback = runner.again(Cause.ROLLBACK, earlier);
    Optional<CascadingInputs.Refresh> refresh =
        CascadingInputs.of(decision.view(), deployment.spec(), runner, earlier)
            .flatMap(it -> it.refresh(false));
    rollouts.begin(refresh.isEmpty() ? rollback : refresh.get().applyTo(rollback, decision));
    runner.advance();
  }

  private static Stream<Integer> succeeded(Deployment deployment) {
    return deployment
        .status()
        .rollouts()
        .filter(Rollout::deployed)
        .map(it -> it.request().release());
  }

  private static Ending interruption(int target) {
    return Chains.interruptedBy("a rollback to release " + target);
  }
}
