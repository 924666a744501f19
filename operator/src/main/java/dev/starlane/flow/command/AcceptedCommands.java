package dev.starlane.flow.command;

import dev.starlane.api.Ending;
import dev.starlane.api.Orders;
import dev.starlane.api.Reasons;
import dev.starlane.api.Recall;
import dev.starlane.api.Skip;
import dev.starlane.api.State;
import dev.starlane.api.StopOrder;
import dev.starlane.flow.status.StatusMessages;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The accepted commands that bear on some work, gathered from the objects that received them.
 *
 * @param overall ends all of the work in any attempt, as a recall or the Release's deletion does
 */
public record AcceptedCommands(List<Orders> sources, @Nullable Ending overall) {
  public static final Ending DELETED =
      new Ending(State.ABORTED, Reasons.ABORTED, "aborted, because its Release was deleted", false);

  public static AcceptedCommands of(@Nullable Orders... sources) {
    return new AcceptedCommands(Arrays.stream(sources).filter(Objects::nonNull).toList(), null);
  }

  public AcceptedCommands under(Optional<Ending> stop) {
    return new AcceptedCommands(sources, stop.orElse(null));
  }

  /**
   * How work must end, if it must.
   *
   * @param path the work or phase, or the gate that it is at
   * @param attempt the release's attempt in which it was last started
   * @param rejectable whether it is at a gate or has not begun
   */
  public Optional<Ending> stop(GatePath path, int attempt, boolean rejectable) {
    if (overall != null) {
      return Optional.of(overall);
    }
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

  public boolean isExpedited() {
    return sources.stream().anyMatch(orders -> orders.expedite() != null);
  }

  public boolean hasSkipped(Skip wait) {
    return sources.stream().anyMatch(orders -> orders.skips().contains(wait));
  }

  /**
   * How the work of a release ends when the release is recalled or its Release is being deleted.
   */
  public static Optional<Ending> overall(Optional<Recall> recall, boolean deleted) {
    return recall
        .map(it -> recalled(it.by(), it.reason()))
        .or(() -> Optional.of(DELETED).filter(it -> deleted));
  }

  public static Ending recalled(String by, String reason) {
    return new Ending(
        State.ABORTED,
        Reasons.RECALLED,
        "recalled" + StatusMessages.attribution(by, reason),
        false);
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
