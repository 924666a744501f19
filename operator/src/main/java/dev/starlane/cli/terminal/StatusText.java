package dev.starlane.cli.terminal;

import com.google.common.base.Strings;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.client.PackageStatus;
import dev.starlane.client.PackageStatus.Placement;
import dev.starlane.client.PackageStatus.Progress;
import dev.starlane.client.PackageStatus.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A package's status for a person. Times are absolute, so the text changes only with the facts. */
public record StatusText(PackageStatus status, CommandHints hints, boolean withNamespace) {
  private record Row(Style style, List<String> cells) {}

  public List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    lines.add(new Line(Style.HEADING, heading()));
    if (!isExplained()) {
      lines.add(new Line(Style.NOTICE, AttentionText.indented(status.message(), 2)));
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
    AttentionText attention = new AttentionText(status.name(), hints);
    List<Line> wanted = new ArrayList<>(attention.obstacles(status.obstacles()));
    wanted.addAll(attention.notices(status.notices()));
    wanted.addAll(attention.gates(status.gates()));
    if (!wanted.isEmpty()) {
      lines.add(new Line(Style.PLAIN, ""));
      lines.addAll(wanted);
    }
    return lines;
  }

  private String heading() {
    String name = (withNamespace ? status.namespace() + "/" : "") + status.name();
    State state = status.state();
    if (status.number() == 0 || state == null) {
      return name;
    }
    String marks =
        status.releases().stream().limit(1).map(StatusText::marks).collect(Collectors.joining());
    return "%s @%d (%s): %s%s"
        .formatted(name, status.number(), brief(status.revision()), StateWords.of(state), marks);
  }

  private static String marks(Progress release) {
    return (release.expedited() ? ", expedited" : "")
        + (release.recalled() ? ", recalled" : release.rolledBack() ? ", rolled back" : "");
  }

  /** False when no phase or notice explains the Release's state, as when planning failed. */
  private boolean isExplained() {
    State state = status.state();
    Progress latest = status.releases().isEmpty() ? null : status.releases().get(0);
    return latest != null
        && latest.state() == state
        && (state == State.SUCCEEDED
            || latest.recalled()
            || latest.phases().stream()
                .anyMatch(
                    it ->
                        it.state() == state && !StateWords.isNotStarted(it.state(), it.reason())));
  }

  private Row row(Progress release, Stage phase) {
    return new Row(
        StateWords.isNotStarted(phase.state(), phase.reason())
            ? Style.QUIET
            : Style.of(phase.state()),
        List.of(
            "@" + release.number(),
            phase.name(),
            StateWords.of(phase.state(), phase.reason()),
            phase.progress(),
            phase.state().ended() || phase.state() == State.AWAITING_APPROVAL
                ? ""
                : phase.summary()));
  }

  private Row row(Placement place) {
    boolean succeeded = place.state() == State.SUCCEEDED;
    boolean leftOver = place.reason().equals(Reasons.LEFT_OVER);
    boolean plain = succeeded && !place.independent() && !leftOver;
    return new Row(
        succeeded && (leftOver || place.rolledBack()) ? Style.NOTICE : Style.of(place.state()),
        List.of(
            place.environment(),
            place.release() == 0 ? "-" : "@" + place.release(),
            place.release() == 0 ? "-" : brief(place.revision()),
            leftOver ? "left over" : StateWords.of(place.state(), place.reason()),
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

  private static String brief(String revision) {
    return revision.matches("[0-9a-f]{13,}") ? revision.substring(0, 12) : revision;
  }
}
