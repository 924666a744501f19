package dev.starlane.flow.command;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.starlane.api.CommandLog;
import dev.starlane.api.CommandRecord;
import dev.starlane.api.Keys;
import dev.starlane.api.ReadAnnotation;
import dev.starlane.api.Reasons;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.status.StatusMessages;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands out each command once, and keeps the record of the answers. */
public final class CommandInbox {
  private static final int RECENT = 20;

  /** Obeys one part of a command, and says what it did. */
  public interface Handler {
    String obey(CommandAnnotation command, String value) throws CommandRefusedException;
  }

  private final DecisionBuilder decision;
  private final CommandLog before;
  private final List<CommandAnnotation> all = new ArrayList<>();
  private final List<CommandAnnotation> unread = new ArrayList<>();
  private final List<CommandRecord> answers = new ArrayList<>();
  private boolean specRecorded;

  public CommandInbox(DecisionBuilder decision, @Nullable CommandLog log) {
    this.decision = decision;
    this.before = requireNonNullElse(log, CommandLog.EMPTY);
    // One that was overwritten after this pass's version is still on the object as it sees it.
    decision.view().overwritten().stream()
        .filter(
            command ->
                ResourceVersions.precedes(
                    command.version(), decision.subject().getResourceVersion()))
        .forEach(all::add);
    all.addAll(CommandAnnotation.on(decision.subject()));
    all.stream()
        .filter(command -> !command.isReadIn(before, decision.subject()))
        .forEach(unread::add);
  }

  /** Commands that no call selects stay unread, for a later pass. */
  public void deliver(Predicate<CommandAnnotation> selected, Handler handler) {
    for (CommandAnnotation command : unread.stream().filter(selected).toList()) {
      unread.remove(command);
      for (String value : command.parts()) {
        try {
          answer(command, value, true, handler.obey(command, value));
        } catch (CommandRefusedException refused) {
          answer(command, value, false, requireNonNullElse(refused.getMessage(), ""));
        }
      }
    }
  }

  /** Records a command that came as a change of the spec. */
  public void record(String name, String value, boolean accepted, String message) {
    specRecorded = true;
    answer(
        CommandAnnotation.beside(decision.subject(), Keys.PREFIX + name, value),
        value,
        accepted,
        message);
  }

  public @Nullable CommandLog close() {
    List<CommandAnnotation> read =
        all.stream().filter(command -> !unread.contains(command)).toList();
    long count = before.count() + answers.size();
    acknowledge(read, count);
    if (count == 0) {
      return null;
    }
    Set<String> redeclared =
        read.stream()
            .filter(CommandAnnotation::declared)
            .map(CommandAnnotation::key)
            .collect(toSet());
    // A declared value is remembered while it is away, since the next sync brings it back.
    Stream<ReadAnnotation> kept =
        before.read().stream()
            .filter(old -> old.declared() && !redeclared.contains(old.key()))
            .map(
                old ->
                    all.stream().anyMatch(command -> command.matches(old))
                        ? old
                        : old.withAway(true));
    return new CommandLog(
        count,
        Stream.concat(answers.stream(), before.recent().stream()).limit(RECENT).toList(),
        Stream.concat(kept, read.stream().map(CommandAnnotation::asRead))
            .sorted(comparing(ReadAnnotation::key))
            .toList());
  }

  private void acknowledge(List<CommandAnnotation> read, long count) {
    List<String> keys = new ArrayList<>();
    read.stream()
        .filter(command -> !command.declared() && command.version().isEmpty())
        .forEach(command -> keys.add(command.key()));
    List<String> stamps = new ArrayList<>(keys.stream().map(CommandAnnotation::stampOf).toList());
    String rollback = CommandAnnotation.stampOf(CommandAnnotation.ROLLBACK);
    if (specRecorded || CommandAnnotation.annotations(decision.subject()).containsKey(rollback)) {
      stamps.add(rollback);
    }
    if (stamps.isEmpty()) {
      return;
    }
    stamps.stream()
        .filter(CommandAnnotation.annotations(decision.subject())::containsKey)
        .forEach(keys::add);
    if (unread.isEmpty()) {
      Stream.of(Keys.REASON, Keys.REQUESTED_BY)
          .filter(CommandAnnotation.annotations(decision.subject())::containsKey)
          .filter(key -> !CommandAnnotation.isDeclared(decision.subject(), key))
          .forEach(keys::add);
    }
    if (!keys.isEmpty()) {
      decision.add(new Effect.Acknowledge(keys, count));
    }
  }

  private void answer(CommandAnnotation command, String whole, boolean accepted, String said) {
    String value = StatusMessages.clip(whole, 300);
    String message = StatusMessages.clip(said, 600);
    answers.add(
        0,
        new CommandRecord(
            command.name(),
            value,
            command.by(),
            command.reason(),
            decision.now(),
            accepted,
            message));
    if (answers.size() <= RECENT) {
      decision.announce(
          !accepted,
          accepted ? Reasons.COMMAND_ACCEPTED : Reasons.COMMAND_REFUSED,
          "%s=%s%s: %s"
              .formatted(
                  command.name(),
                  value,
                  StatusMessages.attribution(command.by(), command.reason()),
                  message));
    }
  }
}
