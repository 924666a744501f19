package dev.starlane.flow.environment;

import dev.starlane.api.Chain;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.Reasons;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.status.StatusMessages;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An Environment's {@code frozen} holds back a deploy's first step. */
public final class EnvironmentFreeze {
  private EnvironmentFreeze() {}

  /**
   * Why the deploy may not begin, and what to do. Empty when no freeze holds it.
   *
   * @param environment absent when there is no such Environment. A deploy that it was holding then
   *     stays held, so that deleting or replacing an Environment lets nothing through.
   */
  public static Optional<String> holding(
      @Nullable EnvironmentSpec environment, Chain chain, GatePath work) {
    if (environment == null) {
      return chain.reason().equals(Reasons.FROZEN)
          ? Optional.of(
              "the Environment was deleted while it was frozen; create it again, or abort " + work)
          : Optional.empty();
    }
    return environment.frozen().isEmpty()
        ? Optional.empty()
        : Optional.of(
            "the environment is frozen (%s); remove its spec.frozen to go on"
                .formatted(StatusMessages.clip(StatusMessages.oneLine(environment.frozen()), 200)));
  }
}
