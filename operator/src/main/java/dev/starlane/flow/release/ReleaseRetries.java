package dev.starlane.flow.release;

import static java.util.stream.Collectors.toSet;

import dev.starlane.api.CleanupState;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.command.Suggestion;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.phase.Superseding;
import dev.starlane.flow.rollback.PastRollouts;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Work;
import dev.starlane.plan.WorkKind;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Begins a release's next attempt: to go on with its work, or only to run the clean-ups that are
 * due.
 */
record ReleaseRetries(View view, ReleaseHistory history, CommandTarget self) {

  /** Returns the answer. */
  String retry(ReleaseRecord record) throws CommandRefusedException {
    int number = record.number();
    if (record.cleanup() == CleanupState.FAILED) {
      history.put(forCleanup(record));
      return "running only the clean-up of release " + number;
    }
    if (history.recall(number).isPresent()) {
      throw new CommandRefusedException(
          "release %d was recalled, so it cannot be retried; release a fix as a new revision"
              .formatted(number));
    }
    if (record.state() == State.SUPERSEDED) {
      requireResumable(record);
    } else if (record.state().retryable()) {
      requirePhaseFree(record);
    } else {
      requireFailedWork(record);
    }
    history.put(nextAttempt(record).withCleanupOnly(false));
    return "retrying release %d in phase %s".formatted(number, record.phase());
  }

  /** Whether work under the path has a clean-up that an abort would run. */
  boolean hasCleanupDue(ReleaseRecord record, GatePath path) {
    GatePath phase = GatePath.of(record.number(), record.phase());
    return record.cleanup() != null
        && path.nth() == 0
        && history.phase(record, record.phase()).stream()
            .flatMap(it -> it.status().work().stream())
            .anyMatch(
                work -> CleanupState.isDue(work.cleanup()) && path.covers(phase.work(work.name())));
  }

  /** A recall or the Release's deletion also runs the on_abort that a failure left owed. */
  void cleanUpStopped() {
    for (ReleaseRecord record : history.all()) {
      if (record.state().ended()
          && record.cleanup() == CleanupState.OWED
          && history.overallStop(record).isPresent()) {
        history.put(forCleanup(record));
      }
    }
  }

  static ReleaseRecord forCleanup(ReleaseRecord record) {
    ReleaseRecord next = nextAttempt(record);
    // A release that is not in its phase has ended, or is a retry that has yet to get its turn.
    return next.withCleanup(null)
        .withCleanupAttempt(next.attempt())
        .withCleanupOnly(next.admitted().isEmpty() || record.cleanupOnly());
  }

  /** A clean-up stays owed until the Phase takes the attempt up, which it may never get to do. */
  private static ReleaseRecord nextAttempt(ReleaseRecord record) {
    int attempt = record.attempt() + 1;
    // An abort or a rejection of a later phase has yet to act, so it holds in the new attempt too.
    List<StopOrder> stops =
        record.accepted().stops().stream()
            .map(order -> isAhead(record, order) ? order.withAttempt(attempt) : order)
            .toList();
    return record
        .with()
        .attempt(attempt)
        .admitted(record.state().ended() ? "" : record.admitted())
        .state(State.RUNNING)
        .orders(record.accepted().withStops(stops))
        .finishedAt(null)
        .build();
  }

  private static boolean isAhead(ReleaseRecord record, StopOrder order) {
    String phase = GatePath.parse(order.path()).phase();
    return order.attempt() == record.attempt() && phase != null && !phase.equals(record.phase());
  }

  private void requirePhaseFree(ReleaseRecord record) throws CommandRefusedException {
    Optional<ReleaseRecord> newer =
        Superseding.newerAtSamePhase(history.all(), record.withCleanupOnly(false));
    if (newer.isPresent()) {
      throw new CommandRefusedException(
          "release %d has reached phase %s since; abort that one first, or let it go on"
              .formatted(newer.get().number(), record.phase()));
    }
  }

  private void requireFailedWork(ReleaseRecord record) throws CommandRefusedException {
    Optional<PhaseStatus> phase =
        history.currentPhase(record).map(Phase::status).filter(it -> !record.state().ended());
    boolean cleaning =
        !record.state().ended()
            && (record.cleanupOnly()
                || phase.filter(it -> it.rolledBack() == record.attempt()).isPresent());
    if (cleaning) {
      throw new CommandRefusedException(
          "release %d is still cleaning up; retry when it has ended".formatted(record.number()));
    }
    if (phase.stream()
        .flatMap(it -> it.work().stream())
        .noneMatch(work -> work.state().retryable())) {
      // A force releases the spec as it is now, which is what only the latest release was made
      // from.
      String cure =
          record.number() == history.latestNumber()
              ? ". To run it all again: " + self.command(Suggestion.FORCE)
              : "";
      throw new CommandRefusedException(
          "release %d is %s, and has nothing to retry%s"
              .formatted(record.number(), record.state(), cure));
    }
  }

  /** A superseded release goes on only where no newer one is, or has been. */
  private void requireResumable(ReleaseRecord record) throws CommandRefusedException {
    int number = record.number();
    Optional<ReleaseRecord> active =
        history.active().stream().filter(it -> it.number() > number).findFirst();
    if (active.isPresent()) {
      throw new CommandRefusedException(
          "release %d was superseded, and release %d is under way. Let that go on, or first: %s"
              .formatted(
                  number,
                  active.get().number(),
                  self.command(Suggestion.of(CommandKind.ABORT, active.get().number()))));
    }
    Set<String> done =
        history.phase(record, record.phase()).stream()
            .flatMap(it -> it.status().work().stream())
            .filter(it -> it.state() == State.SUCCEEDED)
            .map(WorkStatus::name)
            .collect(toSet());
    Set<String> left =
        view.storedPlan(record.snapshot()).stream()
            .flatMap(it -> it.plan().phases().stream().skip(record.phaseIndex()))
            .flatMap(it -> it.work().stream())
            .filter(it -> it.kind() == WorkKind.DEPLOY && !done.contains(it.name()))
            .map(Work::name)
            .collect(toSet());
    List<String> reached =
        view.deployments(self.name()).stream()
            .filter(
                it ->
                    left.contains(it.spec().environment())
                        && new PastRollouts(it.status()).newerHasRun(number))
            .map(it -> it.spec().environment())
            .sorted()
            .toList();
    boolean overtaken =
        history.all().stream()
            .anyMatch(
                it ->
                    it.number() > number
                        && history
                            .phase(it.withRound(0), record.phase())
                            .filter(phase -> phase.status().state() == State.SUCCEEDED)
                            .isPresent());
    if (!reached.isEmpty() || overtaken) {
      throw new CommandRefusedException(
          "release %d was superseded, and a newer one has been %s since. To ship it all the same, release its revision again: %s"
              .formatted(
                  number,
                  reached.isEmpty()
                      ? "through phase " + record.phase()
                      : "to " + StatusMessages.some(reached),
                  record.revision()));
    }
  }
}
