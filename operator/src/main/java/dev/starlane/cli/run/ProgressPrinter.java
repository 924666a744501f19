package dev.starlane.cli.run;

import com.google.common.collect.Lists;
import dev.starlane.api.Chain;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Names;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.cli.run.LatestRelease.Item;
import dev.starlane.cli.run.OutputQueue.Printed;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.cli.terminal.StateWords;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints each change of a release once, with each step's output under its heading. */
final class ProgressPrinter {
  private static final String JOB_NAME = "batch.kubernetes.io/job-name";

  private final Screen screen;
  private final Set<List<Object>> told = new HashSet<>();

  /** The package whose heading the latest lines stand under. */
  private String subject = "";

  ProgressPrinter(Screen screen) {
    this.screen = screen;
  }

  /** Marks what has ended as printed, because an earlier command ran it. */
  void skipPast(LatestRelease latest) {
    latest.objects().deployments().forEach(this::newRollback);
    for (Phase phase : latest.phases()) {
      if (phase.status().state() == State.SUCCEEDED) {
        isNews(phase, "heading");
        isNews(phase, "empty");
      }
      for (Item item : latest.items(phase)) {
        steps(item).forEach(step -> isNews(phase, step.job()));
        if (item.state() == State.SUCCEEDED) {
          isNews(phase, item.name(), stateLine(item));
        }
      }
    }
  }

  /**
   * Take the output after reading the releases. Otherwise a step could be shown as ended before its
   * last lines.
   */
  void tell(List<LatestRelease> releases, List<Printed> output) {
    List<Printed> rest = new ArrayList<>(output);
    for (LatestRelease latest : releases) {
      if (latest.current() && latest.invalid().isEmpty()) {
        latest.phases().forEach(phase -> tell(latest, phase, rest));
      }
    }
    releases.forEach(this::tellRollbacks);
    // These come from an older release, a cascade, or a package that an earlier command applied.
    for (Printed line : rest) {
      screen.output(
          "%s @%s %s"
              .formatted(line.label(Keys.PACKAGE), line.label(Keys.RELEASE), line.label(Keys.WORK)),
          line.text());
    }
  }

  /** Marks everything so far as printed, so that only what this command changes is shown. */
  void skipAll(LatestRelease latest) {
    skipPast(latest);
    for (Phase phase : latest.phases()) {
      if (begun(phase)) {
        isNews(phase, "heading");
      }
      latest.items(phase).forEach(item -> isNews(phase, item.name(), stateLine(item)));
    }
  }

  private void tell(LatestRelease latest, Phase phase, List<Printed> rest) {
    Predicate<Printed> fromPhase =
        line ->
            line.label(Keys.PACKAGE).equals(Names.label(latest.name()))
                && line.label(Keys.RELEASE).equals(Integer.toString(phase.spec().release()))
                && line.label(Keys.PHASE).equals(Names.label(phase.spec().name()));
    List<Printed> output = rest.stream().filter(fromPhase).toList();
    rest.removeIf(fromPhase);
    if (output.isEmpty() && !begun(phase)) {
      return;
    }
    if (isNews(phase, "heading")) {
      heading(latest, phase);
    }
    if (phase.spec().work().isEmpty()
        && phase.status().state() == State.SUCCEEDED
        && isNews(phase, "empty")) {
      say(latest, phase, Style.QUIET, "It has no work.");
    }
    List<Item> items = latest.items(phase);
    Map<String, List<Printed>> byJob =
        output.stream()
            .collect(
                Collectors.groupingBy(
                    line -> line.label(JOB_NAME), LinkedHashMap::new, Collectors.toList()));
    for (Item item : items) {
      for (StepRecord step : steps(item)) {
        if (isNews(phase, step.job())) {
          say(latest, phase, Style.BUSY, item.name() + ": running " + step.function());
        }
        List<Printed> lines = byJob.remove(step.job());
        if (lines != null) {
          returnTo(latest, phase);
          lines.forEach(line -> screen.output(item.name(), line.text()));
        }
      }
    }
    // A step can print before the status shows it.
    if (!byJob.isEmpty()) {
      returnTo(latest, phase);
      Map<String, String> names = new HashMap<>();
      phase.spec().work().forEach(work -> names.put(Names.label(work.name()), work.name()));
      byJob.values().stream()
          .flatMap(List::stream)
          .forEach(
              line ->
                  screen.output(
                      names.getOrDefault(line.label(Keys.WORK), line.label(Keys.WORK)),
                      line.text()));
    }
    for (Item item : items) {
      if (item.state() != State.PENDING
          && item.state() != State.RUNNING
          && isNews(phase, item.name(), stateLine(item))) {
        say(latest, phase, Style.of(item.state()), stateLine(item));
      }
    }
  }

  /** Nobody asked for these, so their steps' output needs a heading. */
  private void tellRollbacks(LatestRelease latest) {
    for (Deployment deployment : latest.objects().deployments()) {
      Rollout rollback = newRollback(deployment).orElse(null);
      if (rollback != null) {
        subject = "";
        screen.print(
            Style.HEADING,
            "%s in %s: rolling back to release %d"
                .formatted(
                    latest.name(), deployment.spec().environment(), rollback.request().release()));
      }
    }
  }

  /** An automatic rollback, the first time that it is seen to have begun. */
  private Optional<Rollout> newRollback(Deployment deployment) {
    return Optional.ofNullable(deployment.status().current())
        .filter(it -> it.automatic() && it.chain().begun())
        .filter(it -> told.add(List.of(deployment.getMetadata().getName(), it.trigger())));
  }

  private static boolean begun(Phase phase) {
    PhaseStatus status = phase.status();
    return status.state() != State.PENDING && !status.reason().equals(Reasons.NOT_STARTED);
  }

  private void heading(LatestRelease latest, Phase phase) {
    subject = latest.name();
    screen.print(
        Style.HEADING,
        "%s: phase %s (%d of %d)"
            .formatted(
                latest.title(),
                phase.spec().name(),
                phase.spec().index() + 1,
                latest.phases().size()));
  }

  private void returnTo(LatestRelease latest, Phase phase) {
    if (!subject.equals(latest.name())) {
      heading(latest, phase);
    }
  }

  private void say(LatestRelease latest, Phase phase, Style style, String text) {
    returnTo(latest, phase);
    screen.print(style, "  " + Printable.line(text));
  }

  private boolean isNews(Phase phase, String... what) {
    return told.add(List.of(phase.getMetadata().getName(), List.of(what)));
  }

  private static String stateLine(Item item) {

    if (StateWords.isNotStarted(item.state(), item.reason())) {
      return item.name() + ": " + StateWords.of(item.state(), item.reason());
    }
    // A failure is told in full at the end.
    boolean bare =
        item.state() == State.SUCCEEDED || item.state() == State.FAILED || item.message().isEmpty();
    return item.name()
        + ": "
        + (bare ? StateWords.of(item.state()) : StateWords.before(item.state(), item.message()));
  }

  /** Oldest first. */
  private static List<StepRecord> steps(Item item) {
    Chain chain = item.chain();
    return chain == null
        ? List.of()
        : Stream.concat(Lists.reverse(chain.history()).stream(), Stream.ofNullable(chain.step()))
            .toList();
  }
}
