package dev.starlane.flow.release;

import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.command.GatePathCommands;
import dev.starlane.flow.command.Suggestion;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Work;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The work of one numbered release, as a command on its Release may name it. */
record ReleaseScope(View view, ReleaseHistory history, ReleaseRecord record, CommandTarget target)
    implements GatePathCommands.Scope {
  private static final Set<String> AT_A_GATE =
      Set.of(Reasons.AWAITING_APPROVAL, Reasons.MISSING_INPUT, Reasons.NOT_STARTED);

  @Override
  public int attempt() {
    return record.attempt();
  }

  @Override
  public void requireUnfinished(CommandKind kind, GatePath path) throws CommandRefusedException {
    if (record.state().ended()) {
      String cure =
          record.state().retryable()
              ? ". To go on with it: " + target.command(Suggestion.retry(record.number()))
              : hint(kind);
      throw new CommandRefusedException(
          "release %d has ended as %s%s".formatted(record.number(), record.state(), cure));
    }
    String name = path.phase();
    if (name == null) {
      return;
    }
    List<PlannedPhase> phases =
        view.storedPlan(record.snapshot()).map(found -> found.plan().phases()).orElse(List.of());
    List<String> names = phases.stream().map(PlannedPhase::name).toList();
    int index = names.indexOf(name);
    if (index < 0) {
      throw new CommandRefusedException(
          "release %d has no phase \"%s\"; it has %s%s"
              .formatted(record.number(), name, StatusMessages.some(names), hint(kind)));
    }
    if (index < record.phaseIndex()) {
      throw new CommandRefusedException(
          "release %d is past phase %s%s".formatted(record.number(), name, hint(kind)));
    }
    String work = path.work();
    if (work != null) {
      requireUnfinishedWork(phases.get(index), work);
    }
  }

  /**
   * Unlike a Phase, a Release also takes the rejection of a phase or work that has yet to begin.
   */
  @Override
  public boolean hasGateToReject(GatePath path) {
    PhaseStatus phase = history.currentPhase(record).map(Phase::status).orElse(null);
    if (phase == null || (path.phase() != null && !record.phase().equals(path.phase()))) {
      return path.phase() != null;
    }
    String work = path.work();
    if (work != null) {
      return phase.work(work).map(item -> AT_A_GATE.contains(item.reason())).orElse(true);
    }
    return (path.phase() != null && !phase.opened()) || !phase.gates().isEmpty();
  }

  @Override
  public String howToAbort(GatePath path) {
    return ". To stop it: " + target.command(Suggestion.abort(path));
  }

  @Override
  public String hint(CommandKind kind) {
    return hint(kind, history, target);
  }

  /** Offers the same command for a release or a gate that could take it now, if there is one. */
  static String hint(CommandKind kind, ReleaseHistory history, CommandTarget target) {
    return history.active().stream()
        .flatMap(
            active ->
                !kind.answersGate()
                    ? Stream.of(Suggestion.of(kind, active.number()))
                    : history.currentPhase(active).stream()
                        .flatMap(phase -> phase.status().gates().stream())
                        .map(gate -> new Suggestion(kind, gate.path())))
        .findFirst()
        .map(suggestion -> ". This would work: " + target.command(suggestion))
        .orElse("");
  }

  private void requireUnfinishedWork(PlannedPhase phase, String work)
      throws CommandRefusedException {
    if (phase.work(work).isEmpty()) {
      List<String> names = phase.work().stream().map(Work::name).toList();
      throw new CommandRefusedException(
          "phase %s has no work \"%s\"; it has %s"
              .formatted(
                  phase.name(), work, names.isEmpty() ? "none" : StatusMessages.some(names)));
    }
    // A Phase that has yet to see a retry still shows the work as failed, so it is not believed.
    Optional<State> ended =
        history
            .currentPhase(record)
            .map(Phase::status)
            .filter(
                status ->
                    record.phase().equals(phase.name()) && status.attempt() == record.attempt())
            .flatMap(status -> status.work(work))
            .map(WorkStatus::state)
            .filter(State::ended);
    if (ended.isPresent()) {
      throw new CommandRefusedException("%s has ended as %s".formatted(work, ended.get()));
    }
  }
}
