package dev.starlane.flow.environment;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Chain;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.Gate;
import dev.starlane.api.GateBuilder;
import dev.starlane.api.State;
import dev.starlane.flow.command.GatePath;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The gate that an Environment's {@code requiredApprovals} puts before a deploy's first step. */
public final class RequiredApprovals {
  private RequiredApprovals() {}

  /**
   * Empty when the deploy needs no approval.
   *
   * @param environment absent when there is no such Environment. A gate that the chain is at then
   *     stays, so that deleting or replacing an Environment lets nothing through.
   */
  public static Optional<Gate> gate(
      @Nullable EnvironmentSpec environment,
      @Nullable FreshApproval fresh,
      Chain chain,
      GatePath work,
      Instant now) {
    Gate old = chain.gate();
    if (environment == null && chain.state() == State.AWAITING_APPROVAL) {
      return Optional.ofNullable(old);
    }
    int required = environment == null ? 0 : requireNonNullElse(environment.requiredApprovals(), 0);
    if (required <= 0 && (fresh == null || !fresh.required())) {
      return Optional.empty();
    }
    return Optional.of(
        GateBuilder.builder()
            .path(work.toString())
            .annotation(
                fresh == null
                    ? "Environment " + work.work() + " requires approval"
                    : fresh.why() + ", so it needs a fresh approval")
            .approvers(Math.max(1, required))
            .fromAttempt(fresh == null ? 0 : fresh.fromAttempt())
            .since(old == null ? now : old.since())
            .build());
  }
}
