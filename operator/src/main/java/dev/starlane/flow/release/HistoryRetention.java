package dev.starlane.flow.release;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.toSet;

import dev.starlane.api.Phase;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.status.StatusSize;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** What a package keeps of its finished releases. */
final class HistoryRetention {
  private HistoryRetention() {}

  /**
   * The releases to keep: all that are under way, the latest finished ones, the one that a new
   * Environment would catch up to, and as many again whose clean-up is due.
   */
  static List<ReleaseRecord> records(ReleaseHistory history, int limit) {
    int deliverable =
        NewEnvironmentCatchUp.deliverable(history).map(ReleaseRecord::number).orElse(0);
    List<ReleaseRecord> kept = new ArrayList<>();
    int finished = 0;
    int owing = 0;
    for (ReleaseRecord record : history.all()) {
      if (!record.state().ended()
          || ++finished <= limit
          || record.number() == deliverable
          || (record.cleanup() != null && ++owing <= limit)) {
        kept.add(record);
      }
    }
    // The latest always stays: the next number follows from it.
    int bytes = kept.size() > 1 ? StatusSize.of(kept) : 0;
    for (int index = kept.size() - 1; index > 0 && bytes > StatusSize.LIST_BYTES; index--) {
      ReleaseRecord record = kept.get(index);
      if (record.state().ended() && record.number() != deliverable) {
        bytes -= StatusSize.of(kept.remove(index));
      }
    }
    return kept;
  }

  /**
   * Deletes the Phases, and so the Jobs and values, of releases that the stored status has dropped.
   * One stays while it holds the latest success of a call, which is what {@code ./@/call} reads.
   */
  static void prunePhases(DecisionBuilder decision, ReleaseStatus stored) {
    Set<Integer> listed = stored.history().stream().map(ReleaseRecord::number).collect(toSet());
    List<Phase> phases =
        decision.view().phases(decision.subject().getName()).stream()
            .filter(phase -> phase.hasOwnerReferenceFor(decision.subject().getUid()))
            .sorted(comparingInt((Phase phase) -> phase.spec().release()).reversed())
            .toList();
    Predicate<Phase> dropped =
        phase ->
            phase.spec().release() < stored.number() && !listed.contains(phase.spec().release());
    if (phases.stream().noneMatch(dropped)) {
      return;
    }
    Set<List<String>> seen = new HashSet<>();
    for (Phase phase : phases) {
      boolean latest = false;
      for (WorkStatus work : phase.status().work()) {
        if (work.state() == State.SUCCEEDED && work.deployment().isEmpty()) {
          latest |= seen.add(List.of(phase.spec().name(), work.name()));
        }
      }
      if (!latest && dropped.test(phase) && !phase.isMarkedForDeletion()) {
        decision.add(new Effect.Delete(phase));
      }
    }
  }
}
