package dev.starlane.flow.status;

import static java.util.stream.Collectors.toSet;

import dev.starlane.api.Condition;
import dev.starlane.api.Gate;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.flow.pass.DecisionBuilder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A standing as conditions and events. kstatus reads Ready, Reconciling and Stalled. */
public final class Conditions {
  private static final int MESSAGE_CHARS = 6000;
  private static final int GATES_ANNOUNCED = 5;

  private final DecisionBuilder decision;
  private final List<Condition> before;

  public Conditions(DecisionBuilder decision, List<Condition> before) {
    this.decision = decision;
    this.before = before;
  }

  public List<Condition> of(Progress progress) {
    return of(progress, "");
  }

  /** The cure is what Stalled ends with. */
  public List<Condition> of(Progress progress, String cure) {
    State state = progress.state();
    String reason = progress.reason();
    String message = progress.message();
    boolean ready = state == State.SUCCEEDED;
    boolean stalled = state.ended() && !ready;
    Optional<Gate> gate = progress.gates().stream().findFirst();
    Instant wakeAt = progress.wakeAt();
    return List.of(
        condition(Condition.READY, ready, reason, message),
        condition(
            Condition.RECONCILING, !state.ended(), reason, state.ended() ? "" : progress.summary()),
        condition(Condition.STALLED, stalled, reason, stalled ? message + cure : ""),
        condition(
            Condition.WAITING,
            wakeAt != null,
            wakeAt == null ? reason : Reasons.WAITING,
            wakeAt == null ? "" : "Until " + wakeAt),
        condition(
            Condition.AWAITING_APPROVAL,
            gate.isPresent(),
            gate.isPresent() ? Reasons.AWAITING_APPROVAL : reason,
            gate.map(Conditions::invitation).orElse("")));
  }

  public Condition condition(String type, boolean holds, String reason, String message) {
    String status = holds ? "True" : "False";
    Instant since =
        before.stream()
            .filter(old -> old.type().equals(type) && old.status().equals(status))
            .map(Condition::lastTransitionTime)
            .findFirst()
            .orElse(decision.now().truncatedTo(ChronoUnit.SECONDS));
    return new Condition(
        type,
        status,
        reason,
        StatusMessages.clipMiddle(message, MESSAGE_CHARS),
        decision.generation(),
        since);
  }

  /** Sends an event for an end, an obstacle and each new gate. Steps and waits are too many. */
  public void announce(Progress progress, State oldState, String oldReason, List<Gate> oldGates) {
    State state = progress.state();
    boolean changed = state != oldState || !progress.reason().equals(oldReason);
    if (changed && (state.ended() || state == State.BLOCKED)) {
      boolean warning = state.retryable() || state == State.BLOCKED;
      decision.announce(warning, progress.reason(), progress.message());
    }
    Set<String> known = oldGates.stream().map(Gate::path).collect(toSet());
    progress.gates().stream()
        .filter(gate -> !known.contains(gate.path()))
        .limit(GATES_ANNOUNCED)
        .forEach(gate -> decision.announce(false, Reasons.AWAITING_APPROVAL, invitation(gate)));
  }

  private static String invitation(Gate gate) {
    String question = gate.annotation().isEmpty() ? "" : " (" + gate.annotation() + ")";
    return "%s awaits approval%s. To approve: %s".formatted(gate.path(), question, gate.command());
  }
}
