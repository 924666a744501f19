package dev.starlane.flow.release;

import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandRecorder;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.command.GatePathCommands;
import dev.starlane.flow.command.Suggestion;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.phase.Superseding;
import dev.starlane.flow.ref.RefResolver;
import dev.starlane.plan.Json;
import dev.starlane.text.ReleaseNumbers;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The commands that a Release takes for its numbered releases. */
final class ReleaseCommands implements CommandInbox.Handler {

  private final DecisionBuilder decision;
  private final ReleaseHistory history;
  private final ReleaseStarter starter;
  private final CommandTarget self;

  ReleaseCommands(DecisionBuilder decision, ReleaseHistory history, ReleaseStarter starter) {
    this.decision = decision;
    this.starter = starter;
    this.history = history;
    this.self = CommandTarget.release(decision.subject(), decision.subject().getName());
  }

  /** Whether the command names that release. */
  static boolean names(CommandAnnotation command, int number) {
    return command.parts().stream().anyMatch(part -> GatePath.isOfRelease(part, number));
  }

  @Override
  public String obey(CommandAnnotation command, String value) throws CommandRefusedException {
    return switch (command.kind()) {
      case APPROVE -> "approved " + apply(GatePathCommands::approve, command, value);
      case REJECT -> "rejected " + apply(GatePathCommands::reject, command, value);
      case ABORT -> "aborting " + apply(GatePathCommands::abort, command, value);
      case RETRY -> retry(value);
      case SET -> set(value);
      case FORCE -> starter.force();
    };
  }

  private GatePath apply(GatePathCommands.Action action, CommandAnnotation command, String value)
      throws CommandRefusedException {
    GatePath path =
        GatePathCommands.parse(value, () -> ReleaseScope.hint(command.kind(), history, self));
    ReleaseRecord record = known(path.release());
    ReleaseScope scope = new ReleaseScope(decision.view(), history, record, self);
    history.put(
        record.withOrders(
            action.apply(
                new GatePathCommands(scope, command, decision.now()), record.accepted(), path)));
    return path;
  }

  private String retry(String value) throws CommandRefusedException {
    Optional<Integer> number =
        value.equals("latest") ? Optional.of(history.latestNumber()) : ReleaseNumbers.parse(value);
    if (number.isEmpty()) {
      throw new CommandRefusedException(
          "retry takes a release's number, or latest: " + self.command(Suggestion.RETRY_LATEST));
    }
    ReleaseRecord record = known(number.get());
    boolean ended = record.state().retryable();
    if (!ended && !hasFailedWork(record)) {
      throw new CommandRefusedException(
          "release %d is %s, and has nothing to retry. To run it all again: %s"
              .formatted(record.number(), record.state(), self.command(Suggestion.FORCE)));
    }
    Optional<ReleaseRecord> newer = Superseding.newerAtSamePhase(history.all(), record);
    if (ended && newer.isPresent()) {
      throw new CommandRefusedException(
          "release %d has reached phase %s since; abort that one first, or let it go on"
              .formatted(newer.get().number(), record.phase()));
    }
    int attempt = record.attempt() + 1;
    // An abort or a rejection of a later phase has yet to act, so it holds in the new attempt too.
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

      throw new CommandRefusedException(
          "set takes NUMBER/NAME=VALUE: " + self.command(Suggestion.set(history.latestNumber())));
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
}
