package dev.starlane.flow.phase;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseSpec;
import dev.starlane.api.Rollout;
import dev.starlane.api.Skip;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.View;
import java.util.List;
import java.util.Optional;

/** Finds the timed waits that the work of a phase is in, for a skip to name. */
public final class TimedWaits {
  private TimedWaits() {}

  public static List<Skip> of(Phase phase, View view) {
    PhaseSpec spec = phase.spec();
    return phase.status().work().stream()
        .filter(PhaseWork::isUnderWay)
        .flatMap(
            item ->
                chainOf(item, spec, view)
                    .flatMap(
                        chain ->
                            Chains.timedWait(
                                chain, GatePath.of(spec.release(), spec.name()).work(item.name())))
                    .stream())
        .toList();
  }

  private static Optional<Chain> chainOf(WorkStatus item, PhaseSpec spec, View view) {
    return item.deployment().isEmpty()
        ? Optional.ofNullable(item.chain())
        : view.deployment(spec.packageName(), item.name())
            .map(deployment -> deployment.status().current())
            .filter(
                it ->
                    it.cause() == Cause.RELEASE && it.request().snapshot().equals(spec.snapshot()))
            .map(Rollout::chain);
  }
}
