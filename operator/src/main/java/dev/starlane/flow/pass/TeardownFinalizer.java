package dev.starlane.flow.pass;

import dev.starlane.api.Keys;
import dev.starlane.flow.command.CommandAnnotation;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.time.Duration;

/** The rules of deletion that Deployments and Environments share. */
public final class TeardownFinalizer {
  /** No watch reports that a namespace or a CRD is being deleted, and they must not be held up. */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(10);

  private TeardownFinalizer() {}

  /** Whether the subject, which is being deleted, goes without any {@code down}. */
  public static boolean isWaived(DecisionBuilder draft) {
    ObjectMeta meta = draft.subject();
    draft.lookAgainIn(LOOK_AGAIN);
    return "true".equals(CommandAnnotation.annotations(meta).get(Keys.ORPHAN))
        || "true".equals(meta.getLabels().get(Keys.ORPHAN))
        || !isHeld(draft)
        || draft.view().isBeingDismantled();
  }

  public static void hold(DecisionBuilder draft, boolean held) {
    if (held != isHeld(draft)) {
      draft.add(new Effect.Hold(held));
    }
  }

  private static boolean isHeld(DecisionBuilder draft) {
    return draft.subject().getFinalizers().contains(Keys.TEARDOWN);
  }
}
