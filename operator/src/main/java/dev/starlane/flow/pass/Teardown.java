package dev.starlane.flow.pass;

import dev.starlane.api.Keys;
import dev.starlane.flow.command.Command;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.time.Duration;

/** The rules of deletion that Deployments and Environments share. */
public final class Teardown {
  /** No watch reports that a namespace or a CRD is being deleted, and they must not be held up. */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(10);

  private Teardown() {}

  /** Whether the subject, which is being deleted, goes without any {@code down}. */
  public static boolean isWaived(Draft draft) {
    ObjectMeta meta = draft.subject();
    draft.lookAgainIn(LOOK_AGAIN);
    return "true".equals(Command.annotations(meta).get(Keys.ORPHAN))
        || "true".equals(meta.getLabels().get(Keys.ORPHAN))
        || !isHeld(draft)
        || draft.view().isBeingDismantled();
  }

  public static void hold(Draft draft, boolean held) {
    if (held != isHeld(draft)) {
      draft.add(new Effect.Hold(held));
    }
  }

  private static boolean isHeld(Draft draft) {
    return draft.subject().getFinalizers().contains(Keys.TEARDOWN);
  }
}
