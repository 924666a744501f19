package dev.starlane.flow.environment;

import dev.starlane.api.Condition;
import dev.starlane.api.DeletionPolicy;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.EnvironmentStatus;
import dev.starlane.api.Reasons;
import dev.starlane.flow.pass.Decision;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.pass.Finalizer;
import dev.starlane.flow.pass.Moment;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.status.Conditions;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.text.AuthorNames;
import java.util.List;

/** The decision for an Environment: say what it holds, and whether it takes deploys. */
public final class EnvironmentFlow {
  private EnvironmentFlow() {}

  public static Decision<EnvironmentStatus> decide(
      Environment environment, View view, Moment moment) {
    DecisionBuilder decision = new DecisionBuilder(environment, view, moment);
    EnvironmentSpec spec = environment.spec();
    String name = Environments.nameOf(environment);
    String holder = view.environment(name).orElse(environment).getMetadata().getName();
    boolean ready = holder.equals(environment.getMetadata().getName());
    String reason = Reasons.OPEN;
    String message = "takes deploys";
    if (!AuthorNames.isValid(name)) {
      ready = false;
      reason = Reasons.INVALID_NAME;
      message =
          "ignored, because \"%s\" cannot name an environment: %s; change spec.name"
              .formatted(StatusMessages.clip(name, 60), AuthorNames.RULE);
    } else if (!ready) {
      reason = Reasons.NAME_TAKEN;
      message =
          "ignored, because Environment %s is also named \"%s\"; change spec.name"
              .formatted(holder, name);
    } else if (!spec.frozen().isEmpty()) {
      reason = Reasons.FROZEN;
      message = "frozen: " + spec.frozen();
    }
    List<Deployment> deployments = view.deploymentsIn(name);
    boolean tearsDown = ready && spec.deletionPolicy() == DeletionPolicy.TEARDOWN;
    if (!environment.isMarkedForDeletion()) {
      Finalizer.TEARDOWN.hold(decision, tearsDown);
    } else if (!tearsDown || deployments.isEmpty() || Finalizer.TEARDOWN.isWaived(decision)) {
      Finalizer.TEARDOWN.hold(decision, false);
    } else {
      deployments.stream()
          .filter(it -> !it.isMarkedForDeletion())
          .forEach(it -> decision.add(new Effect.Delete(it)));
      ready = false;
      reason = Reasons.TEARING_DOWN;
      message =
          "waiting for the teardown of "
              + StatusMessages.some(
                  deployments.stream().map(it -> it.getMetadata().getName()).toList());
    }
    Conditions conditions = decision.conditions(environment.status().conditions());
    return decision.decided(
        new EnvironmentStatus(
            decision.generation(),
            deployments.size(),
            StatusMessages.summary(message),
            List.of(conditions.condition(Condition.READY, ready, reason, message))));
  }
}
