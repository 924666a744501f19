package dev.starlane.flow.command;

import dev.starlane.api.Orders;
import dev.starlane.api.Skip;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;

/**
 * Judges the commands that name a path, and records those that are valid: approve, reject, abort
 * and skip. A Release, a Phase and a Deployment all take them, each for the work in its {@link
 * Scope}.
 */
public record GatePathCommands(Scope scope, CommandAnnotation command, Instant now) {
  /** What the object that was given the command knows of the work under way. */
  public interface Scope {
    /** The release's attempt that a command applies to. */
    int attempt();

    /** Refuses a path that is unknown here, or whose work has ended. */
    void requireUnfinished(CommandKind kind, GatePath path) throws CommandRefusedException;

    boolean hasGateToReject(GatePath path);

    /** The timed waits that its work is in now. */
    List<Skip> waits();

    /** Ends the refusal of a rejection, by telling how to abort the path instead. */
    String howToAbort(GatePath path);

    /** Ends a refusal with a command of that kind that would work, or is empty. */
    String hint(CommandKind kind);
  }

  /** Parses a path. If the text is not one, the refusal ends with the hint. */
  public static GatePath parse(String value, Supplier<String> hint) throws CommandRefusedException {
    try {
      return GatePath.parse(value);
    } catch (IllegalArgumentException e) {
      throw new CommandRefusedException(e.getMessage() + hint.get());
    }
  }

  public Orders approve(Orders orders, GatePath path) throws CommandRefusedException {
    scope.requireUnfinished(CommandKind.APPROVE, path);
    if (path.phase() == null) {
      throw new CommandRefusedException(
          "an approval names a phase" + scope.hint(CommandKind.APPROVE));
    }
    return CommandRecorder.approve(orders, path, scope.attempt(), command, now);
  }

  public Orders reject(Orders orders, GatePath path) throws CommandRefusedException {
    scope.requireUnfinished(CommandKind.REJECT, path);
    if (!scope.hasGateToReject(path)) {
      throw new CommandRefusedException("no gate is open at " + path + scope.howToAbort(path));
    }
    return CommandRecorder.stop(orders, path, /* reject= */ true, scope.attempt(), command);
  }

  public Orders abort(Orders orders, GatePath path) throws CommandRefusedException {
    scope.requireUnfinished(CommandKind.ABORT, path);
    if (path.nth() > 0) {
      throw new CommandRefusedException(
          "%s is a gate; reject it, or abort %s".formatted(path, path.gate(1)));
    }
    return CommandRecorder.stop(orders, path, /* reject= */ false, scope.attempt(), command);
  }

  public Orders skip(Orders orders, GatePath path) throws CommandRefusedException {
    scope.requireUnfinished(CommandKind.SKIP, path);
    List<Skip> waits =
        scope.waits().stream().filter(wait -> path.covers(GatePath.parse(wait.path()))).toList();
    if (waits.isEmpty()) {
      throw new CommandRefusedException(
          "nothing at " + path + " is in a timed wait" + scope.hint(CommandKind.SKIP));
    }
    return CommandRecorder.skip(orders, waits);
  }

  /** One of the four methods above. */
  public interface Action {
    Orders apply(GatePathCommands commands, Orders orders, GatePath path)
        throws CommandRefusedException;
  }
}
