package dev.starlane.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.cli.run.OutputQueue.Printed;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.client.PackageObjects;
import dev.starlane.plan.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ProgressPrinterTest {
  private static final String STEP = "{\"function\": \"%s\", \"job\": \"%1$s-job\"}";

  private final StringWriter written = new StringWriter();
  private final PrintWriter out = new PrintWriter(written, true);
  private final ProgressPrinter printer = new ProgressPrinter(new Screen(out, out, false, false));

  @Test
  void stepsThatPassedBetweenTwoLooksAreToldOnceEachWithItsOwnOutput() {
    Release release =
        Json.read(
            """
        {"metadata": {"name": "shop"}, "status": {"observedGeneration": 1, "number": 3}}""",
            Release.class);
    Phase phase =
        Json.read(
            """
        {"metadata": {"name": "shop-3-ship"},
         "spec": {"release": 3, "name": "ship", "work": [{"name": "eu"}]},
         "status": {"state": "Succeeded", "work": [{"name": "eu", "state": "Succeeded", "chain": {"history": [%s, %s]}}]}}"""
                .formatted(STEP.formatted("verify"), STEP.formatted("up")),
            Phase.class);
    PackageObjects objects = new PackageObjects("shop", release, List.of(phase), List.of());
    List<LatestRelease> releases = List.of(new LatestRelease(objects, release, List.of(phase)));

    printer.tell(
        releases,
        List.of(
            printed("3", "up", "installed"),
            printed("2", "old", "soaking"),
            printed("3", "verify", "healthy")));
    printer.tell(releases, List.of());

    assertThat(written)
        .hasToString(
            """
        shop @3: phase ship (1 of 1)
          eu: running up
          eu | installed
          eu: running verify
          eu | healthy
          eu: succeeded
          shop @2 eu | soaking
        """);
  }

  private static Printed printed(String release, String function, String text) {
    return new Printed(
        Map.of(
            Keys.PACKAGE,
            "shop",
            Keys.RELEASE,
            release,
            Keys.PHASE,
            "ship",
            Keys.WORK,
            "eu",
            "batch.kubernetes.io/job-name",
            function + "-job"),
        text);
  }
}
