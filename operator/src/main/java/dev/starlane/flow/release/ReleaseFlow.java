package dev.starlane.flow.release;

import dev.starlane.api.Condition;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.ReleaseStatusBuilder;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.Suggestion;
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
    DecisionBuilder decision = new DecisionBuilder(release, view, moment);
    ReleaseStatus before = release.status();
    if (release.isMarkedForDeletion()) {
      return decision.decided(before);
    }
    ReleaseHistory history = new ReleaseHistory(decision, before.history());
    ReleaseStarter starter = new ReleaseStarter(decision, release, history);
    CommandInbox inbox = decision.openInbox(before.commands());

    ReleaseCommands commands = new ReleaseCommands(decision, history, starter);
    inbox.deliver(command -> command.kind() == CommandKind.FORCE, commands);
    starter.startIfDue();
    // One commit may hold a revision and its approval, so a command may wait for its release.
    boolean coming = starter.pending().filter(progress -> !progress.state().ended()).isPresent();
    inbox.deliver(
        command -> !(coming && ReleaseCommands.names(command, starter.nextNumber())), commands);
    new PhaseAdmission(decision, history).advance(before);
    // One snapshot is planned at a time, and a new release comes first.
    Optional<Progress> catchingUp =
        coming ? Optional.empty() : new NewEnvironmentCatchUp(decision, history).consider();
    List<ReleaseRecord> kept = HistoryRetention.records(history, release.spec().releasesToKeep());
    HistoryRetention.prunePhases(decision, before);

    Optional<Progress> pending = starter.pending().or(() -> catchingUp);
    Progress progress = progress(pending, history);
    Events.ofRelease(decision, before, kept, pending.isEmpty() ? history.latestNumber() : 0);
    String cure =
        pending.isEmpty() && progress.state().retryable() ? howToRetry(decision, history) : "";
    Conditions conditions = decision.conditions(before.conditions());
    Events.ofProgress(decision, progress, before.state(), before.reason(), before.gates());
    List<Condition> all = new ArrayList<>(conditions.of(progress, cure));
    starter
        .drift()
        .map(
            how ->
                conditions.condition(Condition.SOURCE_CHANGED, true, Reasons.SOURCE_CHANGED, how))
        .ifPresent(all::add);
    return decision.decided(
        ReleaseStatusBuilder.builder()
            .observedGeneration(decision.generation())
            .state(progress.state())
            .reason(progress.reason())
            .summary(progress.summary())
            .gates(progress.gates())
            .wakeAt(progress.wakeAt())
            .conditions(all)
            .commands(decision.closeInbox(inbox))
            .number(history.latestNumber())
            .revision(history.latest().map(ReleaseRecord::revision).orElse(""))
            .phase(history.latest().map(ReleaseRecord::phase).orElse(""))
            .source(starter.record())
            .history(kept)
            .build());
  }

  private static String howToRetry(DecisionBuilder decision, ReleaseHistory history) {
    CommandTarget self = CommandTarget.release(decision.subject(), decision.subject().getName());
    return "\nTo retry: " + self.command(Suggestion.retry(history.latestNumber()));
  }

  /** The latest release's progress, with the gates and waits of every release that is under way. */
  private static Progress progress(Optional<Progress> pending, ReleaseHistory history) {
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
