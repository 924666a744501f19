package dev.starlane.plan;

import org.jspecify.annotations.Nullable;

/**
 * The end of planning: a plan, or why there is none.
 *
 * @param error begins with {@code file:line:column} where there is a place; may have more lines
 */
public record PlanResult(@Nullable Plan plan, @Nullable String error) {
  public static PlanResult of(Plan plan) {
    return new PlanResult(plan, null);
  }

  public static PlanResult failed(String error) {
    return new PlanResult(null, error);
  }
}
