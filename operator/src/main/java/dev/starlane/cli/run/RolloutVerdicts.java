package dev.starlane.cli.run;

import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.cli.terminal.AttentionText;
import dev.starlane.cli.terminal.CommandHints;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.StateWords;
import dev.starlane.client.Notice;
import dev.starlane.client.PackageObjects;
import dev.starlane.client.PackageStatus;
import dev.starlane.client.PackageStatus.Placement;
import dev.starlane.flow.command.GatePath;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The verdicts on what is not a package's latest release: rollouts of its own, and older releases.
 */
record RolloutVerdicts(List<PackageStatus> packages, @Nullable CommandHints hints) {
  static RolloutVerdicts read(KubernetesClient client, @Nullable CommandHints hints) {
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
                    .filter(it -> isHalted(it) && !known.contains(it))
                    .map(it -> of(status, it)))
        .toList();
  }

  /** All of one package's that have come to a halt, whenever that was. */
  List<Verdict> halted(String name) {
    return named(name)
        .flatMap(
            status ->
                status.environments().stream()
                    .filter(RolloutVerdicts::isHalted)
                    .map(it -> of(status, it)))
        .toList();
  }

  /** The packages whose releases are not where they were at the earlier reading. */
  List<String> movedSince(RolloutVerdicts before) {
    return packages.stream()
        .filter(
            now -> before.named(now.name()).noneMatch(old -> old.releases().equals(now.releases())))
        .map(PackageStatus::name)
        .toList();
  }

  /**
   * What the verdicts on a package leave out. That an environment lacks a release which did not
   * succeed goes without saying.
   */
  Optional<String> notices(String name) {
    return named(name)
        .findFirst()
        .map(
            status ->
                status.notices().stream().filter(it -> it.kind() != Notice.Kind.BEHIND).toList())
        .filter(notices -> !notices.isEmpty())
        .map(
            notices ->
                under("About " + name + ":", new AttentionText(name, hints).notices(notices)));
  }

  Verdict in(String name, String environment) {
    return named(name)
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
    AttentionText text = new AttentionText(status.name(), hints);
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
    return new Verdict(ExitCode.of(place.state()), under(heading, lines));
  }

  private Stream<PackageStatus> named(String name) {
    return packages.stream().filter(it -> it.name().equals(name));
  }

  private static boolean isHalted(Placement place) {
    return place.independent() && place.state() != State.SUCCEEDED;
  }

  private static String under(String heading, List<Line> lines) {
    return Stream.concat(Stream.of(heading), lines.stream().map(Line::text))
        .collect(Collectors.joining("\n"));
  }
}
