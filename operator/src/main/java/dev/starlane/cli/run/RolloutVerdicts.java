package dev.starlane.cli.run;

import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.cli.terminal.CommandHints;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.StateWords;
import dev.starlane.cli.terminal.StatusText;
import dev.starlane.client.PackageObjects;
import dev.starlane.client.PackageStatus;
import dev.starlane.client.PackageStatus.Placement;
import dev.starlane.flow.command.GatePath;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The verdicts on what is not a package's latest release: rollouts of its own, and older releases.
 */
record RolloutVerdicts(List<PackageStatus> packages, CommandHints hints) {
  static RolloutVerdicts read(KubernetesClient client, CommandHints hints) {
    return new RolloutVerdicts(
        PackageObjects.all(client).stream().map(PackageStatus::of).toList(), hints);
  }

  /** The rollbacks, cascades and teardowns that have come to a halt since the earlier reading. */
  List<Verdict> haltedSince(RolloutVerdicts before) {
    Set<Placement> known =
        before.packages.stream()
            .flatMap(it -> it.environments().stream())
            .collect(Collectors.toSet());
    return packages.stream()
        .flatMap(
            status ->
                status.environments().stream()
                    .filter(
                        it ->
                            it.independent()
                                && it.state() != State.SUCCEEDED
                                && !known.contains(it))
                    .map(it -> of(status, it)))
        .toList();
  }

  Verdict in(String name, String environment) {
    return packages.stream()
        .filter(it -> it.name().equals(name))
        .flatMap(
            status ->
                status.environments().stream()
                    .filter(it -> it.environment().equals(environment))
                    .map(it -> of(status, it)))
        .findFirst()
        .orElseGet(
            () ->
                new Verdict(
                    ExitCode.SUCCEEDED, "%s is no longer in %s.".formatted(name, environment)));
  }

  Verdict of(String name, ReleaseRecord older) {
    String text = "%s @%d: %s".formatted(name, older.number(), StateWords.of(older.state()));
    return new Verdict(
        ExitCode.of(older.state()),
        older.state() == State.SUCCEEDED
            ? text + "."
            : text + "\n" + older.message().indent(2).stripTrailing());
  }

  private Verdict of(PackageStatus status, Placement place) {
    StatusText text = new StatusText(status, hints);
    List<Line> lines =
        new ArrayList<>(
            text.obstacles(
                status.obstacles().stream()
                    .filter(it -> it.environment().equals(place.environment()))
                    .toList()));
    lines.addAll(
        text.gates(
            status.gates().stream()
                .filter(it -> place.environment().equals(GatePath.parse(it.path()).work()))
                .toList()));
    String heading =
        "%s in %s: %s"
            .formatted(
                status.name(),
                place.environment(),
                lines.isEmpty() ? place.summary() : StateWords.of(place.state()));
    return new Verdict(
        ExitCode.of(place.state()),
        Stream.concat(Stream.of(heading), lines.stream().map(Line::text))
            .collect(Collectors.joining("\n")));
  }
}
