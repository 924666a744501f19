package dev.starlane.flow.pass;

import dev.starlane.api.ReleaseSpec;
import dev.starlane.plan.Plan;
import java.util.List;

/**
 * What the operator reads from a snapshot.
 *
 * @param spec the pod settings when the release began, for use once its Release is gone
 * @param environments the UIDs of the Environments that the release has been planned for
 */
public record StoredPlan(Plan plan, ReleaseSpec spec, List<String> environments) {
  /** The key that holds {@link #environments}, one on a line. */
  public static final String ENVIRONMENTS_KEY = "environments";

  /** The key that holds {@link #spec} in a snapshot's ConfigMap. */
  public static final String SETTINGS_KEY = "settings";
}
