package dev.starlane.flow.release;

import dev.starlane.api.Names;
import dev.starlane.api.Phase;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.flow.pass.DecisionBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** A package's numbered releases while a decision changes them, newest first. */
final class ReleaseHistory {
  private final DecisionBuilder decision;
  private final NavigableMap<Integer, ReleaseRecord> records =
      new TreeMap<>(Comparator.reverseOrder());

  ReleaseHistory(DecisionBuilder decision, List<ReleaseRecord> stored) {
    this.decision = decision;
    stored.forEach(this::put);
  }

  void put(ReleaseRecord record) {
    records.put(record.number(), record);
  }

  Optional<ReleaseRecord> find(int number) {
    return Optional.ofNullable(records.get(number));
  }

  Optional<ReleaseRecord> latest() {
    return records.values().stream().findFirst();
  }

  int latestNumber() {
    return records.isEmpty() ? 0 : records.firstKey();
  }

  List<ReleaseRecord> all() {
    return List.copyOf(records.values());
  }

  List<ReleaseRecord> active() {
    return records.values().stream().filter(record -> !record.state().ended()).toList();
  }

  /** A Phase of this very Release, and not one left by an earlier Release of the same name. */
  Optional<Phase> phase(ReleaseRecord record, String name) {
    ObjectMeta release = decision.subject();
    return decision
        .view()
        .phase(Names.phase(release.getName(), record.number(), record.round(), name))
        .filter(phase -> phase.hasOwnerReferenceFor(release.getUid()));
  }

  /** The Phase that the release has been admitted to. */
  Optional<Phase> currentPhase(ReleaseRecord record) {
    return phase(record, record.phase())
        .filter(phase -> phase.getMetadata().getUid().equals(record.admitted()));
  }
}
