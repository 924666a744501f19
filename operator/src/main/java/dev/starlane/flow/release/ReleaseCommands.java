package dev.starlane.flow.release;

import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandRecorder;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.ref.RefResolver;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Json;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Work;
import dev.starlane.text.ReleaseNumbers;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that a Release takes for its numbered releases. */
final class ReleaseCommands implements CommandInbox.Handler {
  private static final Set<String> AT_A_GATE =
      Set.of(Reasons.AWAITING_APPROVAL, Reasons.MISSING_INPUT, Reasons.NOT_STARTED);

  private final DecisionBuilder decision;
  private final ReleaseHistory history;
  private final CommandTarget self;

  ReleaseCommands(DecisionBuilder decision, ReleaseHistory history) {
    this.decision = decision;
    this.history = history;
    this.self = CommandTarget.release(decision, decision.subject().getName());
  }

  /** Whether the command names that release. */
  static boolean names(CommandAnnotation command, int number) {
    return command.parts().stream().anyMatch(part -> (part + "/").startsWith(number + "/"));
  }

  @Override
  public String obey(CommandAnnotation command, String value) throws CommandRefusedException {
    return switch (command.key()) {
      case Keys.APPROVE -> approve(command, value);
      case Keys.RETRY -> retry(value);
      case Keys.SET -> set(value);
      default -> stop(command, value);
    };
  }

  private String approve(CommandAnnotation command, String value) throws CommandRefusedException {
    GatePath path = path(command, value);
    ReleaseRecord record = unfinished(command.key(), path);
    if (path.phase() == null) {
      throw new CommandRefusedException("an approval names a phase" + hint(command.key()));
    }
    history.put(
        record.withOrders(
            CommandRecorder.approve(record.accepted(), path, command, decision.now())));
    return "approved " + path;
  }

  private String stop(CommandAnnotation command, String value) throws CommandRefusedException {
    GatePath path = path(command, value);
    ReleaseRecord record = unfinished(command.key(), path);
    boolean reject = command.key().equals(Keys.REJECT);
    if (reject && !isRejectable(record, path)) {
      throw new CommandRefusedException(
          "no gate is open at %s. To stop it: %s"
              .formatted(path, self.command(Keys.ABORT, path.gate(1).toString())));
    }
    history.put(
        record.withOrders(
            CommandRecorder.stop(record.accepted(), path, record.attempt(), command)));
    return (reject ? "rejected " : "aborting ") + path;
  }

  private boolean isRejectable(ReleaseRecord record, GatePath path) {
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

  private String retry(String value) throws CommandRefusedException {
    Optional<Integer> number =
        value.equals("latest") ? Optional.of(history.latestNumber()) : ReleaseNumbers.parse(value);
    if (number.isEmpty()) {
      throw new CommandRefusedException(
          "retry takes a release's number, or latest: " + self.command(Keys.RETRY, "latest"));
    }
    ReleaseRecord record = known(number.get());
    boolean ended = record.state().retryable();
    if (!ended && !hasFailedWork(record)) {
      throw new CommandRefusedException(
          "release %d is %s, and has nothing to retry. To run it all again: %s"
              .formatted(record.number(), record.state(), self.command(Keys.FORCE, "now")));
    }
    Optional<ReleaseRecord> newer = history.newerAtSamePhase(record);
    if (ended && newer.isPresent()) {
      throw new CommandRefusedException(
          "release %d has reached phase %s since; abort that one first, or let it go on"
              .formatted(newer.get().number(), record.phase()));
    }
    int attempt = record.attempt() + 1;
    // What was ordered for later phases has not been carried out, and still stands.
    List<StopOrder> stops =
        record.accepted().stops().stream()
            .map(order -> isAhead(record, order) ? order.withAttempt(attempt) : order)
            .toList();
    history.put(
        record
            .with()
            .attempt(attempt)
            .admitted(ended ? "" : record.admitted())
            .state(State.RUNNING)
            .orders(record.accepted().withStops(stops))
            .finishedAt(null)
            .build());
    return "retrying release %d in phase %s".formatted(record.number(), record.phase());
  }

  private boolean hasFailedWork(ReleaseRecord record) {
    return !record.state().ended()
        && history.currentPhase(record).stream()
            .flatMap(phase -> phase.status().work().stream())
            .anyMatch(work -> work.state().retryable());
  }

  private static boolean isAhead(ReleaseRecord record, StopOrder order) {
    String phase = GatePath.parse(order.path()).phase();
    return order.attempt() == record.attempt() && phase != null && !phase.equals(record.phase());
  }

  private String set(String value) throws CommandRefusedException {
    Matcher parts = Pattern.compile("([^/]*)/([^=#@]+)=(.*)", Pattern.DOTALL).matcher(value);
    Optional<Integer> number =
        parts.matches() ? ReleaseNumbers.parse(parts.group(1)) : Optional.empty();
    if (number.isEmpty()) {
      String example = history.latestNumber() + "/NAME=VALUE";
      throw new CommandRefusedException(
          "set takes NUMBER/NAME=VALUE: " + self.command(Keys.SET, example));
    }
    ReleaseRecord record = known(number.get());
    if (record.state().ended() && !record.state().retryable()) {
      throw new CommandRefusedException(
          "release %d is %s".formatted(record.number(), record.state()));
    }
    String json = Json.write(RefResolver.typed(parts.group(3)));
    history.put(record.withOrders(CommandRecorder.set(record.accepted(), parts.group(2), json)));
    return "./custom/%s is %s in release %d".formatted(parts.group(2), json, record.number());
  }

  private GatePath path(CommandAnnotation command, String value) throws CommandRefusedException {
    try {
      return CommandRecorder.path(value);
    } catch (CommandRefusedException refused) {
      throw new CommandRefusedException(refused.getMessage() + hint(command.key()));
    }
  }

  private ReleaseRecord known(int number) throws CommandRefusedException {
    int latest = history.latestNumber();
    return history
        .find(number)
        .orElseThrow(
            () ->
                new CommandRefusedException(
                    latest == 0
                        ? "no release has started"
                        : "there is no release %d on record; the latest is %d"
                            .formatted(number, latest)));
  }

  /** The release of a path that names something which has yet to finish. */
  private ReleaseRecord unfinished(String key, GatePath path) throws CommandRefusedException {
    ReleaseRecord record = known(path.release());
    if (record.state().ended()) {
      String cure =
          record.state().retryable()
              ? ". To go on with it: " + self.command(Keys.RETRY, "" + record.number())
              : hint(key);
      throw new CommandRefusedException(
          "release %d has ended as %s%s".formatted(record.number(), record.state(), cure));
    }
    String name = path.phase();
    if (name == null) {
      return record;
    }
    List<PlannedPhase> phases =
        decision
            .view()
            .storedPlan(record.snapshot())
            .map(found -> found.plan().phases())
            .orElse(List.of());
    List<String> names = phases.stream().map(PlannedPhase::name).toList();
    int index = names.indexOf(name);
    if (index < 0) {
      throw new CommandRefusedException(
          "release %d has no phase \"%s\"; it has %s%s"
              .formatted(record.number(), name, StatusMessages.some(names), hint(key)));
    }
    if (index < record.phaseIndex()) {
      throw new CommandRefusedException(
          "release %d is past phase %s%s".formatted(record.number(), name, hint(key)));
    }
    checkWork(record, phases.get(index), path.work());
    return record;
  }

  private void checkWork(ReleaseRecord record, PlannedPhase phase, @Nullable String work)
      throws CommandRefusedException {
    if (work == null) {
      return;
    }
    if (phase.work(work).isEmpty()) {
      List<String> names = phase.work().stream().map(Work::name).toList();
      throw new CommandRefusedException(
          "phase %s has no work \"%s\"; it has %s"
              .formatted(
                  phase.name(), work, names.isEmpty() ? "none" : StatusMessages.some(names)));
    }
    // After a retry the Phase's word on failed work is out of date.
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

  /** A command that would work now, if there is one. */
  private String hint(String key) {
    return history.active().stream()
        .flatMap(
            record ->
                key.equals(Keys.ABORT)
                    ? Stream.of("" + record.number())
                    : history.currentPhase(record).stream()
                        .flatMap(phase -> phase.status().gates().stream())
                        .map(Gate::path))
        .findFirst()
        .map(value -> ". This would work: " + self.command(key, value))
        .orElse("");
  }
}
