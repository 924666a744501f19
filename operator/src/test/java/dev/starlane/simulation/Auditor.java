package dev.starlane.simulation;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.starlane.api.Chain;
import dev.starlane.api.CommandLog;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.api.WorkStatus;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.deployment.DeploymentFlow;
import dev.starlane.memory.MemoryNode;
import dev.starlane.memory.MemoryServer;
import dev.starlane.plan.Outcome;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Checks guarantee 2 against each status that is stored, and guarantee 5 at the end. */
final class Auditor {
  private final Simulation world;
  private final Map<String, String> reported = new HashMap<>();
  private final Multiset<String> rollbacksRecorded = HashMultiset.create();
  private final List<String> findings = new ArrayList<>();

  Auditor(Simulation world) {
    this.world = world;
    world.server.listen(this::audit);
  }

  void finished(MemoryNode.Running running, Outcome outcome) {
    String result =
        outcome instanceof Outcome.Fail
            ? ""
            : outcome.getClass().getSimpleName().toLowerCase(Locale.ROOT);
    reported.put(running.pod().getMetadata().getOwnerReferences().get(0).getName(), result);
  }

  /** A listener runs inside a write, so what it finds is thrown here. */
  void check() {
    Referee.require(findings.isEmpty(), findings.isEmpty() ? "" : findings.get(0));
  }

  /** Once nothing more happens, whatever has not ended says what it waits for. */
  void checkExplained() {
    for (Release release : world.server.all(Release.class)) {
      for (ReleaseRecord record : release.status().history()) {
        boolean explained =
            record.state().ended()
                || record.state().parked()
                || record.reason().equals(Reasons.QUEUED)
                || hasQueuedWork(record);
        Referee.require(explained && !record.message().isEmpty(), "silently stuck: " + record);
      }
      commandsAnswered(release, release.status().commands());
    }
    world
        .server
        .all(Phase.class)
        .forEach(phase -> commandsAnswered(phase, phase.status().commands()));
    world.server.all(Deployment.class).forEach(it -> commandsAnswered(it, it.status().commands()));
  }

  /** Its reason is then that of other work, which is blocked. */
  private boolean hasQueuedWork(ReleaseRecord record) {
    return record.state() == State.PENDING
        && world.server.all(Phase.class).stream()
            .filter(it -> it.getMetadata().getUid().equals(record.admitted()))
            .flatMap(it -> it.status().work().stream())
            .anyMatch(work -> work.reason().equals(Reasons.QUEUED));
  }

  /** Once people have lifted every obstacle, all has ended, and what is still needed is there. */
  void checkEnded() {
    Set<String> snapshots = new HashSet<>();
    for (Release release : world.server.all(Release.class)) {
      Referee.require(
          release.status().state().ended() && !release.isMarkedForDeletion(),
          "stuck: " + release.status());
      Referee.require(
          release.status().revision().equals(release.spec().revision())
              || release.status().reason().equals(Reasons.RECALLED),
          "stuck: the last revision was not released");
      for (ReleaseRecord record : release.status().history()) {
        Referee.require(record.state().ended(), "stuck: " + record);
        snapshots.add(record.snapshot());
      }
    }
    for (Deployment deployment : world.server.all(Deployment.class)) {
      DeploymentStatus status = deployment.status();
      Referee.require(status.current() == null || status.state().ended(), "stuck: " + status);
      Referee.require(
          status.rollbackOwed() == null
              && status.rollouts().allMatch(it -> it.chain().state().ended()),
          "stuck: " + status);
      Referee.require(!deployment.isMarkedForDeletion(), "stuck in deletion: " + status);
      Referee.require(
          deployment.spec().release() == status.target(),
          "stuck: a spec is not taken up: " + status);
      status.rollouts().forEach(rollout -> snapshots.add(rollout.request().snapshot()));
      DeploymentFlow.values(status)
          .flatMap(value -> Stream.ofNullable(value.configMap()))
          .forEach(snapshots::add);
    }
    for (String name : snapshots) {
      Referee.require(
          world.server.find(ConfigMap.class, People.NAMESPACE, name).isPresent(),
          "never lost: ConfigMap " + name + " is gone");
    }
  }

  private void commandsAnswered(HasMetadata object, CommandLog log) {
    long given = world.referee.commandsByUid.count(object.getMetadata().getUid());
    Referee.require(
        annotated(object, log) == given,
        "never lost: %s was given %d commands, and has %s"
            .formatted(ResourceKey.of(object), given, log));
    Referee.require(
        CommandAnnotation.on(object.getMetadata()).isEmpty(),
        "stuck: an annotation stays on " + ResourceKey.of(object));
  }

  private long annotated(HasMetadata object, CommandLog log) {
    return (log == null ? 0 : log.count()) - rollbacksRecorded.count(object.getMetadata().getUid());
  }

  private void audit(MemoryServer.Change change) {
    if (change.after() instanceof Release now && change.before() instanceof Release before) {
      before
          .status()
          .history()
          .forEach(
              old ->
                  now.status().release(old.number()).ifPresent(record -> audit(now, old, record)));
      List<String> held =
          now.status().history().stream()
              .filter(
                  it ->
                      !it.state().ended()
                          && !it.admitted().isEmpty()
                          && it.round() == 0
                          && !it.cleanupOnly())
              .map(ReleaseRecord::phase)
              .toList();
      expect(Set.copyOf(held).size() == held.size(), "never early: two releases are in one phase");
    } else if (change.after() instanceof Phase phase) {
      for (WorkStatus work : phase.status().work()) {
        audit(work.chain());
        boolean excused = world.referee.packagesWithDeletions.contains(phase.spec().packageName());
        expect(
            excused || !work.reason().equals(Reasons.RECORD_LOST), "never lost: " + work.message());
      }
    } else if (change.after() instanceof Deployment now
        && change.before() instanceof Deployment before) {
      now.status().rollouts().limit(2).map(Rollout::chain).forEach(this::audit);
      CommandLog log = requireNonNullElse(now.status().commands(), CommandLog.EMPTY);
      long added =
          log.count() - requireNonNullElse(before.status().commands(), CommandLog.EMPTY).count();
      expect(
          added >= 0, "never lost: a recorded command is gone from " + now.getMetadata().getName());
      log.recent().stream()
          .limit(Math.max(0, added))
          .filter(it -> it.command().equals("rollback"))
          .forEach(it -> rollbacksRecorded.add(now.getMetadata().getUid()));
    }
  }

  private void audit(Release release, ReleaseRecord old, ReleaseRecord record) {
    expect(
        record.accepted().approvals().containsAll(old.accepted().approvals()),
        "never lost: an approval of release " + old.number());
    // Only what a user deleted may take a record with it. A deletion then says what it left.
    boolean excused =
        (world.referee.packagesWithDeletions.contains(release.getMetadata().getName())
                && record.message().contains("Deployment"))
            || release.status().reason().equals(Reasons.CLEANUP_OWED)
            || (release.isMarkedForDeletion() && record.cleanupOnly());
    expect(
        excused || !record.reason().equals(Reasons.RECORD_LOST), "never lost: " + record.message());
    boolean aborted =
        old.accepted().stops().stream()
            .anyMatch(
                it -> !it.reject() && it.attempt() == record.attempt() && !it.path().contains("/"));
    expect(
        !aborted || record.phaseIndex() == old.phaseIndex(),
        "never lost: a release went on after its abort: " + old.number());
  }

  private void audit(Chain chain) {
    if (chain == null || chain.history().isEmpty()) {
      return;
    }
    StepRecord step = chain.history().get(0);
    String result = reported.getOrDefault(step.job(), "");
    if (!world.wasHarmed(step.job())) {
      boolean kept =
          result.isEmpty()
              ? !step.result().equals(Reasons.STEP_LOST)
              : step.result().equals(result);
      if (!kept) {
        findings.add(
            "never lost: Job %s reported \"%s\", and is recorded as %s"
                .formatted(step.job(), result, step));
      }
    }
  }

  private void expect(boolean holds, String otherwise) {
    if (!holds) {
      findings.add(otherwise);
    }
  }
}
