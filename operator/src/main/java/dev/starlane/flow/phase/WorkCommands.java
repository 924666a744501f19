package dev.starlane.flow.phase;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Orders;
import dev.starlane.flow.command.CommandAnnotation;
import dev.starlane.flow.command.CommandInbox;
import dev.starlane.flow.command.CommandRecorder;
import dev.starlane.flow.command.CommandRefusedException;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.status.StatusMessages;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The commands that a Phase or a Deployment takes for its own work: approve, reject and abort. */
public final class WorkCommands implements CommandInbox.Handler {
  /**
   * What the commands may be about.
   *
   * @param path the phase, or the Deployment's work
   * @param unfinished the work that has not ended
   */
  public record Scope(GatePath path, int attempt, List<Gate> gates, Set<String> unfinished) {}

  private final DecisionBuilder decision;
  private final @Nullable Scope scope;
  private final CommandTarget release;
  private Orders orders;

  /** The scope is absent when nothing is under way. */
  public WorkCommands(
      DecisionBuilder decision,
      String packageName,
      @Nullable Scope scope,
      @Nullable Orders orders) {
    this.decision = decision;
    this.scope = scope;
    this.release = CommandTarget.release(decision, packageName);
    this.orders = requireNonNullElse(orders, Orders.NONE);
  }

  public @Nullable Orders orders() {
    return orders.equals(Orders.NONE) ? null : orders;
  }

  @Override
  public String obey(CommandAnnotation command, String value) throws CommandRefusedException {
    String key = command.key();
    if (!Set.of(Keys.APPROVE, Keys.REJECT, Keys.ABORT).contains(key)) {
      String wanted = key.equals(Keys.RETRY) && value.equals("true") ? "latest" : value;
      throw new CommandRefusedException(
          "this is a command for the Release: " + release.command(key, wanted));
    }
    if (scope == null) {
      throw new CommandRefusedException("nothing is under way here");
    }
    List<GatePath> paths =
        value.equals("true") ? present(key, scope) : List.of(named(key, value, scope));
    Orders changed = orders;
    for (GatePath path : paths) {
      changed =
          key.equals(Keys.APPROVE)
              ? CommandRecorder.approve(changed, path, command, decision.now())
              : CommandRecorder.stop(changed, path, scope.attempt(), command);
    }
    orders = changed;
    return "applies to " + StatusMessages.some(paths.stream().map(GatePath::toString).toList());
  }

  private static List<GatePath> present(String key, Scope scope) throws CommandRefusedException {
    if (key.equals(Keys.ABORT)) {
      return List.of(scope.path());
    }
    if (scope.gates().isEmpty()) {
      throw new CommandRefusedException(
          "no gate is open here; name one that is yet to come, like " + scope.path());
    }
    return scope.gates().stream().map(gate -> GatePath.parse(gate.path())).toList();
  }

  private static GatePath named(String key, String value, Scope scope)
      throws CommandRefusedException {
    GatePath path = CommandRecorder.path(value);
    boolean wider = path.covers(scope.path()) && (path.phase() != null || key.equals(Keys.ABORT));
    if (!wider && !scope.path().covers(path)) {
      throw new CommandRefusedException(
          "%s is not what is under way here, which is %s".formatted(path, scope.path()));
    }
    String work = path.work();
    if (work != null && !scope.unfinished().contains(work)) {
      throw new CommandRefusedException(
          "%s has no unfinished work named \"%s\"".formatted(scope.path(), work));
    }
    if (key.equals(Keys.REJECT)
        && scope.gates().stream().noneMatch(gate -> path.covers(GatePath.parse(gate.path())))) {
      throw new CommandRefusedException(
          "no gate is open at %s; use abort to stop work".formatted(path));
    }
    return path;
  }
}
