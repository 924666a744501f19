package dev.starlane.plan;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One phase of a plan.
 *
 * @param approval the text of a gate before the phase
 * @param work calls and deploys, whose names differ
 * @param rollback whether all its deploys are rolled back when it does not succeed
 */
public record PlannedPhase(
    String name,
    @Nullable String approval,
    @Nullable Integer maxParallel,
    List<Work> work,
    boolean rollback) {

  public Optional<Work> work(String name) {
    return work.stream().filter(item -> item.name().equals(name)).findFirst();
  }
}
