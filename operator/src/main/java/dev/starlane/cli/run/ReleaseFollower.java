package dev.starlane.cli.run;

import com.google.common.base.Stopwatch;
import com.google.common.collect.Comparators;
import dev.starlane.api.Condition;
import dev.starlane.api.State;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.cli.terminal.StopSignal;
import dev.starlane.controller.StarlaneOperator;
import dev.starlane.local.EmbeddedCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Follows local releases, showing progress and answering gates, until they come to rest. */
final class ReleaseFollower {
  private static final Duration SHORTEST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

  /**
   * How long a release may stand still, in a state that promises progress, before it is given up.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private final EmbeddedCluster cluster;
  private final OutputQueue output;
  private final Screen screen;
  private final StopSignal stop;
  private final ProgressPrinter printer;
  private final LocalApprover approver;
  private final Set<String> followed = new LinkedHashSet<>();

  ReleaseFollower(
      EmbeddedCluster cluster,
      OutputQueue output,
      Screen screen,
      StopSignal stop,
      ProgressPrinter printer,
      LocalApprover approver) {
    this.cluster = cluster;
    this.output = output;
    this.screen = screen;
    this.stop = stop;
    this.printer = printer;
    this.approver = approver;
  }

  void add(String name) {
    followed.add(name);
  }

  /** Returns the packages as they were when all had come to rest, or when the signal came. */
  List<LatestRelease> follow(StarlaneOperator running, boolean sitsOutWaits) {
    List<LatestRelease> releases = read();
    Stopwatch still = Stopwatch.createStarted();
    Duration pause = SHORTEST_PAUSE;
    while (!stop.received()) {
      List<LatestRelease> before = releases;
      // Asking the operator is costly, and pointless while a step runs and no gate is open.
      boolean gated = before.stream().anyMatch(latest -> !latest.gates().isEmpty());
      boolean heeded = (gated || cluster.idle()) && running.idle();
      // The two hand work to each other, so both must be idle with nothing written meanwhile.
      boolean idle = heeded && cluster.idle() && running.idle();
      releases = read();
      boolean unchanged = versions(releases).equals(versions(before));
      boolean flooded = output.full();
      List<OutputQueue.Printed> lines = output.take();
      printer.tell(releases, lines);
      screen.showLive(LiveLines.of(releases, Instant.now()));
      List<LatestRelease> valid =
          releases.stream()
              .filter(latest -> latest.current() && latest.invalid().isEmpty())
              .toList();
      boolean quiet = idle && unchanged;
      boolean approved =
          (heeded
                  && valid.stream()
                      .anyMatch(latest -> approver.approveNamed(cluster.client(), latest)))
              || (quiet
                  && valid.stream().anyMatch(latest -> approver.ask(cluster.client(), latest)));
      boolean timed = valid.stream().anyMatch(LatestRelease::timerPending);
      if (approved || !quiet || (timed && sitsOutWaits)) {
        still.reset().start();
      } else if (timed
          || releases.stream().allMatch(ReleaseFollower::atRest)
          || still.elapsed().compareTo(PATIENCE) > 0) {
        break;
      }
      boolean lively = approved || !unchanged || !lines.isEmpty();
      pause = lively ? SHORTEST_PAUSE : Comparators.min(pause.plus(SHORTEST_PAUSE), LONGEST_PAUSE);
      stop.await(flooded ? Duration.ZERO : pause);
    }
    return releases;
  }

  /** Returns once the packages differ from these, or a signal has come. */
  void awaitChange(List<LatestRelease> releases) {
    boolean still = true;
    while (still) {
      still = !stop.await(LONGEST_PAUSE) && versions(read()).equals(versions(releases));
    }
  }

  List<LatestRelease> read() {
    return followed.stream()
        .flatMap(name -> LatestRelease.read(cluster.client(), name).stream())
        .toList();
  }

  private static List<List<String>> versions(List<LatestRelease> releases) {
    return releases.stream().map(LatestRelease::versions).toList();
  }

  private static boolean atRest(LatestRelease latest) {
    State state = latest.status().state();
    return latest.condition(Condition.STALLED).isPresent()
        || (latest.current() && (state.ended() || state.parked()));
  }
}
