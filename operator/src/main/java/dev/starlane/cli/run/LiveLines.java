package dev.starlane.cli.run;

import dev.starlane.api.Chain;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Phase;
import dev.starlane.api.State;
import dev.starlane.cli.run.LatestRelease.Item;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.cli.terminal.StateWords;
import dev.starlane.plan.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What is under way, for the foot of a terminal. */
final class LiveLines {
  /** Few enough for a small terminal: a line that has scrolled away cannot be drawn again. */
  private static final int MOST_LINES = 9;

  private LiveLines() {}

  static List<Line> of(List<LatestRelease> releases, Instant now) {
    List<Line> lines = new ArrayList<>();
    for (LatestRelease latest : releases) {
      if (!latest.current() || latest.phases().isEmpty()) {
        lines.add(new Line(Style.QUIET, latest.name() + ": planning"));
        continue;
      }
      latest.phases().stream()
          .filter(phase -> !phase.status().state().ended())
          .findFirst()
          .filter(phase -> !latest.status().state().ended())
          .ifPresent(phase -> addPhase(latest, phase, now, lines));
      for (Deployment deployment : latest.objects().deployments()) {
        DeploymentStatus status = deployment.status();
        if (!status.state().ended() && latest.objects().ownRollout(deployment).isPresent()) {
          String place = latest.name() + " in " + deployment.spec().environment();
          lines.add(new Line(Style.of(status.state()), place + "  " + status.summary()));
        }
      }
    }
    if (lines.size() > MOST_LINES) {
      int hidden = lines.size() - MOST_LINES + 1;
      lines.subList(MOST_LINES - 1, lines.size()).clear();
      lines.add(new Line(Style.QUIET, "  and " + hidden + " more"));
    }
    if (!lines.isEmpty()) {
      lines.add(0, new Line(Style.PLAIN, ""));
    }
    return lines;
  }

  private static void addPhase(LatestRelease latest, Phase phase, Instant now, List<Line> lines) {
    List<Item> items = latest.items(phase);
    long done = items.stream().filter(item -> item.state() == State.SUCCEEDED).count();
    lines.add(
        new Line(
            Style.HEADING,
            "%s  %s (phase %d of %d)  %d of %d done"
                .formatted(
                    latest.title(),
                    phase.spec().name(),
                    phase.spec().index() + 1,
                    latest.phases().size(),
                    done,
                    phase.spec().work().size())));
    items.stream()
        .filter(item -> !item.state().ended())
        .forEach(
            item ->
                lines.add(
                    new Line(
                        Style.of(item.state()), "  " + item.name() + "  " + activity(item, now))));
  }

  private static String activity(Item item, Instant now) {
    Chain chain = item.chain();
    if (chain != null && chain.step() != null) {
      return "running "
          + chain.step().function()
          + " for "
          + between(chain.step().startedAt(), now);
    }
    if (chain != null && chain.wakeAt() != null) {
      return "waiting " + between(now, chain.wakeAt()) + " for " + chain.function().name();
    }
    return StateWords.of(item.state());
  }

  private static String between(Instant from, Instant to) {
    return Durations.format(
        Duration.ofSeconds(Math.max(0, Duration.between(from, to).toSeconds())));
  }
}
