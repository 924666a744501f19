package dev.starlane.controller.metrics;

import dev.starlane.api.Chain;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.chain.StepResult;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A step that one status had under way and the next does not.
 *
 * @param outcome Succeeded, Failed or Aborted
 */
record EndedStep(State outcome, Instant startedAt) {
  static List<EndedStep> between(PhaseStatus before, PhaseStatus after) {
    Map<String, WorkStatus> later = new HashMap<>();
    after.work().forEach(work -> later.put(work.name(), work));
    List<EndedStep> ended = new ArrayList<>();
    for (WorkStatus work : before.work()) {
      WorkStatus now = later.getOrDefault(work.name(), work);
      of(work.chain(), Stream.ofNullable(now.chain()).toList(), now.state()).ifPresent(ended::add);
    }
    return ended;
  }

  static Optional<EndedStep> between(DeploymentStatus before, DeploymentStatus after) {
    Rollout current = before.current();
    return of(
        current == null ? null : current.chain(),
        after.rollouts().map(Rollout::chain).toList(),
        after.state());
  }

  /**
   * A large phase drops the records of past steps. There the outcome is inferred from the work's
   * state.
   */
  private static Optional<EndedStep> of(@Nullable Chain before, List<Chain> after, State work) {
    StepRecord step = before == null ? null : before.step();
    if (step == null) {
      return Optional.empty();
    }
    Predicate<StepRecord> same = other -> other.job().equals(step.job());
    if (after.stream().flatMap(chain -> Stream.ofNullable(chain.step())).anyMatch(same)) {
      return Optional.empty();
    }
    boolean backingOff = after.stream().limit(1).anyMatch(chain -> chain.failures() > 0);
    State presumed = backingOff ? State.FAILED : State.SUCCEEDED;
    State outcome =
        after.stream()
            .flatMap(chain -> chain.history().stream())
            .filter(same)
            .findFirst()
            .map(StepResult::stateOf)
            .orElse(work.retryable() ? work : presumed);
    return Optional.of(new EndedStep(outcome, step.startedAt()));
  }
}
