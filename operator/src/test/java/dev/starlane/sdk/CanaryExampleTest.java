package dev.starlane.sdk;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.sdk.host.ShellResult;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CanaryExampleTest {
  private static final String VERSIONS = "{\"version\":\"1.7\",\"previous\":\"1.6\"}";

  private static Snapshot canary(String inputs) throws IOException {
    String text = Files.readString(Repository.file("examples/canary/release.ocu.star"));
    return Packages.snapshot(Map.of(Source.DEFAULT_ENTRY, text), inputs);
  }

  @Test
  void productionComesLastBehindAGate() throws IOException {
    Plan plan = Packages.plan(canary("{}"));

    assertThat(Packages.outline(plan))
        .containsExactly(
            "build: build",
            "staging: staging",
            "canary: canary",
            "production: prod1, prod2, prod3, prod4");
    assertThat(plan.phases())
        .extracting(PlannedPhase::approval)
        .containsExactly(null, null, null, "The canary is healthy. Release to production?");
    assertThat(Packages.work(plan, "canary", "canary").inputs())
        .containsExactly(
            new Input("version", "./call/build/build#output/version", null),
            new Input("previous", "./@/deploy/canary#output/version", "\"\""));
  }

  @Test
  void theBuildIsNumberedAfterTheRelease() throws IOException {
    assertThat(new Chain(canary("{}"), "build", "build").outputs())
        .isEqualTo("{\"version\":\"1.7\"}");
  }

  @Test
  void aHealthyCanaryIsCheckedSixTimesFiveMinutesApart() throws IOException {
    List<Outcome> steps = new Chain(canary("{}"), "canary", "canary").withInputs(VERSIONS).steps();

    assertThat(steps).hasSize(7).endsWith(new Outcome.Done("{\"version\":\"1.7\"}", List.of(), ""));
    assertThat(steps.subList(0, 6))
        .extracting(step -> ((Outcome.Wait) step).delayMillis())
        .containsOnly(300_000L);
  }

  @Test
  void aSickCanaryAbortsAtThatCheck() throws IOException {
    Chain chain =
        new Chain(canary("{\"sick_at_check\":\"3\"}"), "canary", "canary").withInputs(VERSIONS);
    chain.host.shell =
        command -> new ShellResult("", "", "", command.env().containsValue("sick") ? 1 : 0);

    assertThat(chain.end(Outcome.Abort.class).message()).contains("sick at check 3 of 6");
    assertThat(chain.host.commandLines()).hasSize(4).endsWith("./shop.sh probe canary");
  }

  @Test
  void theCleanUpRevertsTheCanaryEvenWithNoMemo() throws IOException {
    Chain chain = new Chain(canary("{}"), "canary", "canary").withInputs(VERSIONS);
    FunctionRef onFailure =
        requireNonNull(Packages.work(Packages.plan(canary("{}")), "canary", "canary").onFailure());

    assertThat(chain.goingOnWith(new FunctionRef(onFailure.name(), Source.DEFAULT_ENTRY)).outputs())
        .isEqualTo("{}");
    assertThat(chain.host.commandLines()).endsWith("./shop.sh install canary 1.6");
  }
}
