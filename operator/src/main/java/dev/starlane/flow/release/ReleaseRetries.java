package dev.starlane.flow.release;

import dev.starlane.api.CleanupState;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.View;
import java.util.List;
import java.util.Optional;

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
    history.requireNotBeingDeleted();
    if (history.recall(number).isPresent()) {
      throw new CommandRefusedException(
          "release %d was recalled, so it cannot be retried; release a fix as a new revision"
              .formatted(number));
    }
    Optional<String> refusal =
        new RetryRules(self, history.all(), view.phases(self.name()), view.deployments(self.name()))
            .refusal(record);
    if (refusal.isPresent()) {
      throw new CommandRefusedException(refusal.get());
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
      if (history.overallStop(record).isPresent() && history.cleansUpUnasked(record)) {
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
}
