package dev.starlane.flow.command;

import dev.starlane.api.Ending;
import dev.starlane.api.Orders;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.flow.status.StatusMessages;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The accepted commands that bear on some work, gathered from the objects that received them. */
public record AcceptedCommands(List<Orders> sources) {
  public static AcceptedCommands of(@Nullable Orders... sources) {
    return new AcceptedCommands(Arrays.stream(sources).filter(Objects::nonNull).toList());
  }

  /**
   * How work must end, if it must.
   *
   * @param path the work or phase, or the gate that it is at
   * @param attempt the release's attempt in which it was last started
   * @param rejectable whether it is at a gate or has not begun
   */
  public Optional<Ending> stop(GatePath path, int attempt, boolean rejectable) {
    return sources.stream()
        .flatMap(orders -> orders.stops().stream())
        .filter(order -> order.attempt() >= attempt && (rejectable || !order.reject()))
        .filter(order -> GatePath.parse(order.path()).covers(path))
        .findFirst()
        .map(AcceptedCommands::ending);
  }

  public Optional<String> custom(String name) {
    return sources.stream()
        .flatMap(orders -> Stream.ofNullable(orders.custom().get(name)))
        .findFirst();
  }

  public static Ending ending(StopOrder order) {
    return new Ending(
        State.ABORTED,
        order.reject() ? Reasons.REJECTED : Reasons.ABORTED,
        (order.reject() ? "rejected" : "aborted")
            + StatusMessages.attribution(order.by(), order.reason()),
        false);
  }
}
