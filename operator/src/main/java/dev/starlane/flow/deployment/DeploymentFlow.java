package dev.starlane.flow.deployment;

import static java.util.Objects.requireNonNull;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Ending;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.Suggestion;
import dev.starlane.flow.event.Events;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.Decision;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.pass.Moment;
import dev.starlane.flow.pass.TeardownFinalizer;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.phase.Superseding;
import dev.starlane.flow.phase.WorkCommands;
import dev.starlane.flow.phase.WorkScope;
import dev.starlane.flow.status.Conditions;
import dev.starlane.flow.status.Progress;
import dev.starlane.plan.StoredValue;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The decision for a Deployment. It runs one rollout at a time, and a teardown comes before all
 * others. Of a rollback and a Phase's request, the later replaces the earlier. A cascade waits for
 * both.
 */
public final class DeploymentFlow {
  private static final Duration TIME_TO_BE_ASKED = Duration.ofSeconds(30);

  private final DecisionBuilder decision;
  private final Deployment deployment;
  private final DeploymentStatus before;
  private final DeploymentSpec spec;
  private final RolloutHistory rollouts;
  private final RolloutRunner runner;

  private final CommandInbox inbox;

  private DeploymentFlow(DecisionBuilder decision, Deployment deployment) {
    this.decision = decision;
    this.deployment = deployment;
    this.before = deployment.status();
    this.spec = deployment.spec();
    this.rollouts = new RolloutHistory(before);
    this.runner = new RolloutRunner(decision, spec, rollouts);

    this.inbox = decision.openInbox(before.commands());
  }

  public static Decision<DeploymentStatus> decide(Deployment deployment, View view, Moment moment) {
    DecisionBuilder decision = new DecisionBuilder(deployment, view, moment);
    if (deployment.isMarkedForDeletion() && TeardownFinalizer.isWaived(decision)) {
      TeardownFinalizer.hold(decision, false);
      return decision.decided(deployment.status());
    }
    TeardownFinalizer.hold(decision, true);
    return decision.decided(
        isAboutToBeAsked(decision, deployment)
            ? deployment.status()
            : new DeploymentFlow(decision, deployment).decide());
  }

  /**
   * A Phase creates the Deployment, and then writes its request, locked on the version that it saw.
   * A status written in between would make that write conflict, so a new Deployment gets none for a
   * while.
   */
  private static boolean isAboutToBeAsked(DecisionBuilder decision, Deployment deployment) {
    ObjectMeta meta = deployment.getMetadata();
    return decision.generation() == 1
        && deployment.spec().release() == 0
        && deployment.spec().request() == null
        && deployment.status().conditions().isEmpty()
        && deployment.hasFinalizer(Keys.TEARDOWN)
        && CommandAnnotation.on(meta).isEmpty()
        && !decision.hasReached(Instant.parse(meta.getCreationTimestamp()).plus(TIME_TO_BE_ASKED));
  }

  /** The ConfigMaps that the status refers to. */
  public static Stream<StoredValue> values(DeploymentStatus status) {
    return Stream.concat(
        Stream.ofNullable(status.outputs()),
        status.rollouts().map(Rollout::chain).flatMap(Chains::values));
  }

  /** The highest launch number among the rollouts that are too old for their Jobs to be kept. */
  public static int forgottenLaunches(DeploymentStatus status) {
    return status.history().stream()
        .skip(RolloutHistory.RECENT - 1)
        .findFirst()
        .map(old -> old.chain().launches())
        .orElse(0);
  }

  private DeploymentStatus decide() {
    heedCommands();
    Optional<Progress> obstacle;
    try {
      obstacle = deployment.isMarkedForDeletion() ? tearDown() : serve();
    } catch (BlockedException blocked) {
      obstacle = Optional.of(blocked.progress());
    }
    Progress progress = obstacle.orElseGet(this::progress);
    Events.ofDeployment(decision, before, rollouts.status());
    Conditions conditions = decision.conditions(before.conditions());
    Events.ofProgress(decision, progress, before.state(), before.reason(), before.gates());
    return rollouts
        .status()
        .with()
        .observedGeneration(decision.generation())
        .state(progress.state())
        .reason(progress.reason())
        .summary(progress.summary())
        .gates(progress.gates())
        .wakeAt(progress.wakeAt())
        .conditions(conditions.of(progress))
        .commands(decision.closeInbox(inbox))
        .build();
  }

  private void heedCommands() {
    Rollout last = before.current();
    if (last != null && last.chain().state().retryable()) {
      inbox.deliver(
          command -> command.kind() == CommandKind.RETRY && !runner.isReleased(last),
          (command, value) -> {
            if (!List.of("true", "latest", "" + last.request().release()).contains(value)) {
              throw new CommandRefusedException(
                  "only the last rollout can be retried: "
                      + runner.commandTarget(last).command(Suggestion.RETRY_LATEST));
            }
            rollouts.update(runner.retried(last));
            return "retrying " + describe(last);
          });
    }
    Rollout open = rollouts.open().orElse(null);
    WorkScope scope =
        open == null
            ? null
            : new WorkScope(
                runner.path(open.request()),
                open.request().attempt(),
                before.gates(),
                Set.of(spec.environment()));
    WorkCommands commands =
        new WorkCommands(decision, spec.packageName(), scope, open == null ? null : open.orders());
    inbox.deliver(command -> true, commands);
    if (open != null) {
      rollouts.update(open.withOrders(commands.orders()));
    }
  }

  private Optional<Progress> serve() throws BlockedException {
    Rollbacks rollbacks = new Rollbacks(decision, deployment, rollouts, runner);
    rollbacks.acceptOrRefuse(inbox);
    Optional<Request> request = runner.unanswered();
    if (request.isPresent()) {
      answer(request.get());
    } else if (rollouts.status().rollbackDue()) {
      rollbacks.start();
    } else {
      // A cascade is looked for before the open rollout advances. So one that ends in this pass is
      // stored before any cascade reads its outputs.
      Optional<Progress> cycle = new Cascades(decision, spec, rollouts, runner).startIfDue();
      runner.advance();
      return cycle;
    }
    return Optional.empty();
  }

  /**
   * Takes up a Phase's request. An open rollout that runs a step or is in a timed wait ends first.
   */
  private void answer(Request request) {
    boolean idle = rollouts.open().filter(runner::isIdle).isPresent();
    runner.advance(idle ? Superseding.by(request.release()) : null);
    if (rollouts.open().isEmpty()) {
      rollouts.answer(request);
      rollouts.begin(runner.forRequest(request));
      runner.advance();
    } else {
      runner.withdrawal(request).ifPresent(ending -> runner.decline(request, ending));
    }
  }

  private Optional<Progress> tearDown() {
    Ending deleted = Chains.interruptedBy("the deletion of its Deployment");
    runner.unanswered().ifPresent(request -> runner.decline(request, deleted));
    if (!isTearingDown()) {
      runner.advance(deleted);
      if (rollouts.open().isPresent()) {
        return Optional.empty();
      }
      Optional<Rollout> last =
          rollouts
              .deployed()
              .or(
                  () ->
                      rollouts
                          .status()
                          .rollouts()
                          .filter(it -> it.chain().launches() > 0 && it.chain().inputs() != null)
                          .findFirst())
              // Without its snapshot nobody can tell whether it has a down, so the teardown runs,
              // and fails.
              .filter(
                  it -> runner.work(it.request()).map(work -> work.down() != null).orElse(true));
      if (last.isEmpty()) {
        decision.add(new Effect.SetFinalizer(false));
        return Optional.empty();
      }
      rollouts.begin(runner.again(Cause.TEARDOWN, last.get()));
    }
    runner.advance();
    if (requireNonNull(rollouts.status().current()).chain().state() == State.SUCCEEDED) {
      decision.add(new Effect.SetFinalizer(false));
    }
    return Optional.empty();
  }

  private boolean isTearingDown() {
    Rollout current = rollouts.status().current();
    return current != null && current.cause() == Cause.TEARDOWN;
  }

  private Progress progress() {
    Rollout current = rollouts.status().current();
    if (current == null) {
      return new Progress(State.PENDING, Reasons.NOT_DEPLOYED, "no release has been deployed here");
    }
    Chain chain = current.chain();
    CommandTarget commandTarget = runner.commandTarget(current);
    String message = describe(current) + ": " + chain.message();
    if (current.deployed()) {
      message =
          "release %d is deployed%s"
              .formatted(
                  current.request().release(),
                  current.cause() == Cause.ROLLBACK ? ", by a rollback" : "");
    } else if (chain.state() == State.SUCCEEDED) {
      message = describe(current) + " succeeded";
    } else if (chain.state().retryable() && !runner.isReleased(current)) {
      message += "\nTo try again: " + commandTarget.command(Suggestion.RETRY_LATEST);
      message +=
          isTearingDown()
              ? "\nTo delete it as it is: " + commandTarget.annotate(Keys.ORPHAN, "true")
              : "";
    }
    return commandTarget.withGateCommands(
        Progress.of(chain).saying((message + "\n" + chain.details()).strip()));
  }

  private static String describe(Rollout rollout) {
    String release = "release " + rollout.request().release();
    return switch (rollout.cause()) {
      case RELEASE -> release;
      case ROLLBACK -> "rollback to " + release;
      case CASCADE -> "cascade of " + release;
      case TEARDOWN -> "teardown of " + release;
    };
  }
}
