package dev.starlane.flow.pass;

import dev.starlane.api.Keys;
import dev.starlane.flow.command.CommandAnnotation;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.time.Duration;

/** The rules of deletion that Deployments and Environments share. */
public final class TeardownFinalizer {
  /**
   * How often a teardown checks whether its namespace or a CRD is being deleted. No watch reports
   * that, and a finalizer must not hold such a deletion up.
   */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(10);

  private TeardownFinalizer() {}

  /** Whether the subject, which is being deleted, goes without any {@code down}. */
  public static boolean isWaived(DecisionBuilder decision) {
    ObjectMeta meta = decision.subject();
    decision.lookAgainIn(LOOK_AGAIN);
    return "true".equals(CommandAnnotation.annotations(meta).get(Keys.ORPHAN))
        || "true".equals(meta.getLabels().get(Keys.ORPHAN))
        || !isHeld(decision)
        || decision.view().isBeingDismantled();
  }

  public static void hold(DecisionBuilder decision, boolean held) {
    if (held != isHeld(decision)) {
      decision.add(new Effect.SetFinalizer(held));
    }
  }

  private static boolean isHeld(DecisionBuilder decision) {
    return decision.subject().getFinalizers().contains(Keys.TEARDOWN);
  }
}
