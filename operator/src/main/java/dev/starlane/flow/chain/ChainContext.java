package dev.starlane.flow.chain;

import dev.starlane.api.Cause;
import dev.starlane.api.Ending;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.ReleaseSpec;
import dev.starlane.api.Request;
import dev.starlane.flow.command.AcceptedCommands;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.environment.FreshApproval;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Work;
import org.jspecify.annotations.Nullable;

/**
 * The work that a chain runs, and the settings and commands that apply to it.
 *
 * @param automatic whether it is a rollback that began by itself, which runs while the Release is
 *     suspended
 * @param spec the Release's, for its pod settings and {@code suspend}
 * @param environment a deploy's Environment, where the namespace has one
 * @param interruption an end that takes effect as soon as no step is running
 */
public record ChainContext(
    String packageName,
    Request request,
    Work work,
    Cause cause,
    boolean automatic,
    boolean firstDeployment,
    ReleaseSpec spec,
    @Nullable EnvironmentSpec environment,
    @Nullable FreshApproval freshApproval,
    AcceptedCommands accepted,
    @Nullable Ending interruption,
    StatusBudget budget) {

  GatePath path() {
    return GatePath.of(request.release(), request.phase()).work(work.name());
  }

  boolean down() {
    return cause == Cause.TEARDOWN;
  }

  /** Whether it needs no approval of the Environment, and runs while that is frozen. */
  boolean exempt() {
    return switch (cause) {
      case ROLLBACK, TEARDOWN -> true;
      case RELEASE, CASCADE -> false;
    };
  }

  /** A catch-up comes long after the emergency, and is in no hurry. */
  boolean expedited() {
    return accepted.isExpedited() && request.round() == 0;
  }

  boolean skipsSoaks() {
    return cause == Cause.ROLLBACK || expedited();
  }

  /** An on_failure is written to undo the up, so it does not follow a down. */
  @Nullable FunctionRef onFailure() {
    return down() ? null : work.onFailure();
  }
}
