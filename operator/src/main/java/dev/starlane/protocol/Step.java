package dev.starlane.protocol;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.StoredValue;
import org.jspecify.annotations.Nullable;

/**
 * One call of one function: all that a step's pod is told besides the snapshot.
 *
 * @param snapshot the name of the ConfigMap that holds the snapshot
 * @param down whether the chain began with the deploy's {@code down}
 * @param inputs a JSON object
 * @param inputsCarried whether the inputs were meant for an earlier function of the chain, so that
 *     this one takes only those it asks for
 * @param memo a JSON object
 * @param buildOutputs a JSON object
 * @param firstDeployment true until this release has succeeded in the work's environment
 * @param occasion absent in a Job of format 1; read it through {@link #why}
 */
public record Step(
    String snapshot,
    String phase,
    String work,
    boolean down,
    FunctionRef function,
    StoredValue inputs,
    boolean inputsCarried,
    StoredValue memo,
    StoredValue buildOutputs,
    boolean firstDeployment,
    long timeoutSeconds,
    @Nullable Occasion occasion) {

  /**
   * Why the step runs.
   *
   * @param cause as {@code build.cause} spells it
   * @param failure present when the step is the work's {@code on_failure}
   */
  public record Occasion(String cause, boolean expedited, @Nullable Failure failure) {}

  /**
   * Why a chain did not succeed.
   *
   * @param function the step at which it stopped
   */
  public record Failure(String reason, String message, String function) {}

  public Occasion why() {
    return occasion == null ? new Occasion(down ? "teardown" : "release", false, null) : occasion;
  }
}
