package dev.starlane.web;

import dev.starlane.api.Approval;
import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.CommandLog;
import dev.starlane.api.CommandRecord;
import dev.starlane.api.Phase;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.WorkSpec;
import dev.starlane.api.WorkStatus;
import dev.starlane.client.PackageObjects;
import dev.starlane.client.PackageStatus;
import dev.starlane.flow.command.GatePath;
import dev.starlane.plan.WorkKind;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One numbered release as its phases.
 *
 * @param releases all that the package has on record, newest first
 * @param commands the package's latest, whichever release they were for
 */
record ReleaseDetail(
    Brief release,
    String message,
    List<Brief> releases,
    List<Column> phases,
    List<PackageStatus.OpenGate> gates,
    List<Approval> approvals,
    List<CommandRecord> commands) {
  record Brief(
      int number, String revision, State state, Instant startedAt, @Nullable Instant finishedAt) {}

  record Column(String name, State state, boolean gated, List<Item> work) {}

  record Item(String name, WorkKind kind, State state, String message, @Nullable Instant wakeAt) {}

  static ReleaseDetail of(PackageObjects objects, int number) {
    ReleaseRecord record = objects.requireRecord(number);
    // A later round adds work to a phase of the same name.
    Map<String, Column> columns = new LinkedHashMap<>();
    for (Phase phase : objects.phasesOf(number)) {
      columns.merge(
          phase.spec().name(),
          column(objects, phase),
          (old, next) ->
              new Column(
                  next.name(),
                  next.state(),
                  next.gated(),
                  Stream.concat(old.work().stream(), next.work().stream()).toList()));
    }
    CommandLog log = objects.requireRelease().status().commands();
    return new ReleaseDetail(
        brief(record),
        record.message(),
        objects.history().stream().map(ReleaseDetail::brief).toList(),
        List.copyOf(columns.values()),
        PackageStatus.of(objects).gates().stream()
            .filter(
                gate -> gate.cause() == Cause.RELEASE && GatePath.isOfRelease(gate.path(), number))
            .toList(),
        approvals(objects, number).toList(),
        log == null ? List.of() : log.recent());
  }

  /** Those given on the Release, its Phases or its Deployments, oldest first. */
  static Stream<Approval> approvals(PackageObjects objects, int number) {
    return Stream.of(
            objects.record(number).map(ReleaseRecord::accepted).stream(),
            objects.phasesOf(number).stream()
                .flatMap(it -> Stream.ofNullable(it.status().orders())),
            objects.deployments().stream()
                .flatMap(it -> PackageObjects.rolloutOf(it, number).stream())
                .flatMap(it -> Stream.ofNullable(it.orders())))
        .flatMap(orders -> orders)
        .flatMap(orders -> orders.approvals().stream())
        .distinct()
        .sorted(Comparator.comparing(Approval::at));
  }

  private static Brief brief(ReleaseRecord record) {
    return new Brief(
        record.number(),
        record.revision(),
        record.state(),
        record.startedAt(),
        record.finishedAt());
  }

  private static Column column(PackageObjects objects, Phase phase) {
    return new Column(
        phase.spec().name(),
        phase.status().state(),
        phase.spec().approval() != null,
        phase.spec().work().stream().map(work -> item(objects, phase, work)).toList());
  }

  private static Item item(PackageObjects objects, Phase phase, WorkSpec work) {
    Optional<WorkStatus> status = phase.status().work(work.name());
    return new Item(
        work.name(),
        work.kind(),
        status.map(WorkStatus::state).orElse(State.PENDING),
        status.map(WorkStatus::message).orElse(""),
        status.flatMap(it -> objects.chainOf(phase, it)).map(Chain::wakeAt).orElse(null));
  }
}
