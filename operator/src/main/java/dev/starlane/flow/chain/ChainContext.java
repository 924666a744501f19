package dev.starlane.flow.chain;

import dev.starlane.api.Ending;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.ReleaseSpec;
import dev.starlane.api.Request;
import dev.starlane.flow.command.AcceptedCommands;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.plan.Work;
import org.jspecify.annotations.Nullable;

/**
 * The work that a chain runs, and the settings and commands that apply to it.
 *
 * @param spec the Release's, for its pod settings and {@code suspend}
 * @param environment a deploy's Environment, where the namespace has one
 * @param exempt whether it needs no approval of the Environment and ignores its freeze, as a
 *     rollback and a teardown do
 * @param interruption an end that takes effect as soon as no step is running
 */
public record ChainContext(
    String packageName,
    Request request,
    Work work,
    boolean down,
    boolean firstDeployment,
    ReleaseSpec spec,
    @Nullable EnvironmentSpec environment,
    boolean exempt,
    AcceptedCommands accepted,
    @Nullable Ending interruption,
    StatusBudget budget) {
  GatePath path() {
    return GatePath.of(request.release(), request.phase()).work(work.name());
  }
}
