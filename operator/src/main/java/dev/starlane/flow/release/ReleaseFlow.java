package dev.starlane.flow.release;

import dev.starlane.api.Condition;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.ReleaseStatusBuilder;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.event.Events;
import dev.starlane.flow.pass.Decision;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Moment;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.status.Conditions;
import dev.starlane.flow.status.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The decision for a Release: start a release if one is due, heed commands, and move them all on.
 */
public final class ReleaseFlow {
  private ReleaseFlow() {}

  public static Decision<ReleaseStatus> decide(Release release, View view, Moment moment) {
    DecisionBuilder draft = new DecisionBuilder(release, view, moment);
    ReleaseStatus before = release.status();
    if (release.isMarkedForDeletion()) {
      return draft.decided(before);
    }
    ReleaseHistory history = new ReleaseHistory(draft, before.history());
    ReleaseStarter intake = new ReleaseStarter(draft, release, history);
    CommandInbox mailbox = new CommandInbox(draft, before.commands());

    mailbox.deliver(
        command -> command.key().equals(Keys.FORCE), (command, value) -> intake.force());
    intake.take();
    // One commit may hold a revision and its approval, so a command may wait for its release.
    boolean coming = intake.pending().filter(standing -> !standing.state().ended()).isPresent();
    mailbox.deliver(
        command -> !(coming && ReleaseCommands.names(command, intake.nextNumber())),
        new ReleaseCommands(draft, history));
    new PhaseAdmission(draft, history).advance(before);
    // One snapshot is planned at a time, and a new release comes first.
    Optional<Progress> catchingUp =
        coming ? Optional.empty() : new CatchUp(draft, history).consider();
    List<ReleaseRecord> kept = HistoryRetention.records(history, release.spec().releasesToKeep());
    HistoryRetention.prunePhases(draft, before);

    Optional<Progress> pending = intake.pending().or(() -> catchingUp);
    Progress standing = standing(pending, history);
    Events.ofRelease(draft, before, kept, pending.isEmpty() ? history.latestNumber() : 0);
    String cure =
        pending.isEmpty() && standing.state().retryable() ? howToRetry(draft, history) : "";
    Conditions conditions = new Conditions(draft, before.conditions());
    conditions.announce(standing, before.state(), before.reason(), before.gates());
    List<Condition> all = new ArrayList<>(conditions.of(standing, cure));
    intake
        .drift()
        .map(
            how ->
                conditions.condition(Condition.SOURCE_CHANGED, true, Reasons.SOURCE_CHANGED, how))
        .ifPresent(all::add);
    return draft.decided(
        ReleaseStatusBuilder.builder()
            .observedGeneration(draft.generation())
            .state(standing.state())
            .reason(standing.reason())
            .summary(standing.summary())
            .gates(standing.gates())
            .wakeAt(standing.wakeAt())
            .conditions(all)
            .commands(mailbox.close())
            .number(history.latestNumber())
            .revision(history.latest().map(ReleaseRecord::revision).orElse(""))
            .phase(history.latest().map(ReleaseRecord::phase).orElse(""))
            .source(intake.record())
            .history(kept)
            .build());
  }

  private static String howToRetry(DecisionBuilder draft, ReleaseHistory history) {
    CommandTarget self = CommandTarget.release(draft, draft.subject().getName());
    return "\nTo retry: " + self.command(Keys.RETRY, Integer.toString(history.latestNumber()));
  }

  /** That of the latest release, with the gates and waits of all that are under way. */
  private static Progress standing(Optional<Progress> pending, ReleaseHistory history) {
    List<Progress> phases =
        history.active().stream()
            .flatMap(record -> history.currentPhase(record).stream())
            .map(phase -> Progress.of(phase.status()))
            .toList();
    return pending
        .or(
            () ->
                history
                    .latest()
                    .map(last -> new Progress(last.state(), last.reason(), last.message())))
        .orElseThrow()
        .including(phases);
  }
}
