package dev.starlane.cli.terminal;

import com.google.common.base.Strings;
import dev.starlane.api.Cause;
import dev.starlane.api.State;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.client.PackageStatus;
import dev.starlane.client.PackageStatus.Obstacle;
import dev.starlane.client.PackageStatus.OpenGate;
import dev.starlane.client.PackageStatus.Placement;
import dev.starlane.client.PackageStatus.Progress;
import dev.starlane.client.PackageStatus.Stage;
import dev.starlane.flow.command.GatePath;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A package's status for a person. Times are absolute, so the text changes only with the facts. */
public record StatusText(PackageStatus status, CommandHints hints) {
  private static final int MOST_LISTED = 10;

  private record Row(Style style, List<String> cells) {}

  public List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    State state = status.state();
    lines.add(
        new Line(
            Style.HEADING,
            status.number() == 0
                ? status.name()
                : "%s @%d (%s): %s"
                    .formatted(
                        status.name(),
                        status.number(),
                        brief(status.revision()),
                        state == null ? "" : StateWords.of(state))));
    // Show the Release's own message when no phase explains its state, as when planning failed.
    if (status.releases().isEmpty()
        || status.releases().get(0).state() != state
        || (state != State.SUCCEEDED
            && status.releases().get(0).phases().stream().noneMatch(it -> it.state() == state))) {
      lines.add(new Line(Style.NOTICE, indented(status.message(), 2)));
    }
    table(
        List.of("RELEASE", "PHASE", "STATE", "DONE", ""),
        status.releases().stream()
            .flatMap(release -> release.phases().stream().map(phase -> row(release, phase)))
            .toList(),
        lines);
    table(
        List.of("ENVIRONMENT", "HAS", "REVISION", "STATE", ""),
        status.environments().stream().map(this::row).toList(),
        lines);
    List<Line> wanted = new ArrayList<>(obstacles(status.obstacles()));
    wanted.addAll(gates(status.gates()));
    if (!wanted.isEmpty()) {
      lines.add(new Line(Style.PLAIN, ""));
      lines.addAll(wanted);
    }
    return lines;
  }

  public List<Line> gates(List<OpenGate> gates) {
    return some(
        gates,
        gate -> {
          List<String> people =
              gate.approvedBy().stream()
                  .map(name -> name.isEmpty() ? "someone unnamed" : name)
                  .toList();
          String count =
              gate.approvers() == 1
                  ? "approval"
                  : "approval by %d people%s"
                      .formatted(
                          gate.approvers(),
                          people.isEmpty() ? "" : " (so far: " + String.join(", ", people) + ")");
          return List.of(
              new Line(
                  Style.NOTICE,
                  Printable.line(
                      "  %s awaits %s since %s%s%s"
                          .formatted(
                              title(gate.path(), gate.cause()),
                              count,
                              time(gate.since()),
                              gate.expiresAt() == null ? "" : ", until " + time(gate.expiresAt()),
                              gate.annotation().isEmpty() ? "" : ": " + gate.annotation()))),
              new Line(Style.PLAIN, "    " + hints.command("approve", status.name(), gate.path())));
        });
  }

  public List<Line> obstacles(List<Obstacle> obstacles) {
    return some(
        obstacles,
        obstacle -> {
          List<Line> lines = new ArrayList<>();

          lines.add(
              new Line(
                  Style.of(obstacle.state()),
                  indented(
                      title(obstacle.path(), obstacle.cause())
                          + " "
                          + StateWords.before(obstacle.state(), obstacle.message()),
                      2)));
          if (!obstacle.details().isBlank()) {
            lines.add(new Line(Style.QUIET, indented(obstacle.details(), 4)));
          }
          if (obstacle.state() == State.FAILED) {
            lines.add(
                new Line(
                    Style.PLAIN, "    " + hints.command("logs", status.name(), obstacle.path())));
          }
          if (obstacle.state().retryable()) {
            lines.add(
                new Line(
                    Style.PLAIN,
                    "    "
                        + (obstacle.environment().isEmpty()
                            ? hints.command(
                                "retry",
                                status.name(),
                                "" + GatePath.parse(obstacle.path()).release())
                            : hints.command(
                                "retry", status.name(), "--environment", obstacle.environment()))));
          }
          return lines;
        });
  }

  private static <T> List<Line> some(List<T> items, Function<T, List<Line>> text) {
    List<Line> lines = new ArrayList<>();
    items.stream().limit(MOST_LISTED).map(text).forEach(lines::addAll);
    if (items.size() > MOST_LISTED) {
      lines.add(
          new Line(
              Style.QUIET,
              "  and %d more, which status -o json lists".formatted(items.size() - MOST_LISTED)));
    }
    return lines;
  }

  private Row row(Progress release, Stage phase) {
    return new Row(
        Style.of(phase.state()),
        List.of(
            "@" + release.number(),
            phase.name(),
            StateWords.of(phase.state()),
            phase.progress(),
            phase.state().ended() || phase.state() == State.AWAITING_APPROVAL
                ? ""
                : phase.summary()));
  }

  private Row row(Placement place) {
    boolean plain = place.state() == State.SUCCEEDED && !place.independent();
    return new Row(
        Style.of(place.state()),
        List.of(
            place.environment(),
            place.release() == 0 ? "-" : "@" + place.release(),
            place.release() == 0 ? "-" : brief(place.revision()),
            StateWords.of(place.state()),
            plain ? "" : place.summary()));
  }

  private static void table(List<String> heading, List<Row> body, List<Line> lines) {
    if (body.isEmpty()) {
      return;
    }
    List<Row> rows =
        Stream.concat(Stream.of(new Row(Style.QUIET, heading)), body.stream()).toList();
    int[] widths =
        IntStream.range(0, heading.size())
            .map(
                column ->
                    rows.stream()
                        .mapToInt(row -> Printable.line(row.cells().get(column)).length())
                        .max()
                        .orElse(0))
            .toArray();
    lines.add(new Line(Style.PLAIN, ""));
    for (Row row : rows) {
      lines.add(
          new Line(
              row.style(),
              IntStream.range(0, widths.length)
                  .mapToObj(
                      column ->
                          "  "
                              + Strings.padEnd(
                                  Printable.line(row.cells().get(column)), widths[column], ' '))
                  .collect(Collectors.joining())
                  .stripTrailing()));
    }
  }

  private static String title(String path, Cause cause) {
    return cause == Cause.RELEASE
        ? path
        : path + " (" + cause.name().toLowerCase(Locale.ROOT) + ")";
  }

  private static String brief(String revision) {
    return revision.matches("[0-9a-f]{13,}") ? revision.substring(0, 12) : revision;
  }

  private static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  private static String indented(String text, int depth) {
    return text.indent(depth).stripTrailing();
  }
}
