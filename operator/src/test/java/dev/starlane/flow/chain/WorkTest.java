package dev.starlane.flow.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Deployment;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StepSettingsBuilder;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.Rig;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkTest {
  private static final String NOTHING = "def run():\n    pass\n";

  private final Rig rig = new Rig();

  @Test
  void noMoreWorkIsUnderWayThanThePhaseAllows() {
    Stream.of("a:run", "b:run", "c:run").forEach(rig::hold);
    rig.apply(
        "shop",
        NOTHING
            + "phase('all', max_parallel = 2, work = [call(run, 'a'), deploy(environment('b'), run), call(run, 'c')])");
    assertThat(rig.ran()).containsExactly("1/a:run", "1/b:run");

    rig.letGo("b:run");

    assertThat(rig.ran()).containsExactly("1/c:run");
  }

  @Test
  void afterAFailureRunningWorkFinishesAndNoMoreStarts() {
    rig.fail("a:run", 1);
    rig.hold("b:run");
    rig.apply(
        "shop",
        NOTHING
            + "phase('all', max_parallel = 2, work = [call(run, name) for name in ['a', 'b', 'c']])");
    assertThat(rig.status("shop").summary()).isEqualTo("all: a did not succeed; running b");

    rig.letGo("b:run");

    assertThat(rig.ran()).containsExactly("1/a:run", "1/b:run");
    assertThat(rig.status("shop").summary()).isEqualTo("all: a: it broke");
    assertThat(rig.phase("shop", 1, "all").progress()).isEqualTo("1/3");
  }

  @Test
  void retriesBackOffAndThenGiveUp() {
    rig.fail("a:run", 9);
    rig.apply("shop", NOTHING + "call(run, 'a', retries = 2)");

    rig.pass("4s");
    assertThat(rig.ran()).hasSize(1);
    rig.pass("10s");
    assertThat(rig.ran()).hasSize(1);
    rig.pass("1s");
    assertThat(rig.ran()).hasSize(1);
    assertThat(rig.state("shop", 1)).isEqualTo(State.FAILED);
  }

  @Test
  void aStepThatOutlivesItsTimeIsStopped() {
    rig.hold("a:run");
    rig.apply(
        "shop",
        NOTHING + "call(run, 'a', timeout = '2m')",
        spec -> spec.steps(StepSettingsBuilder.builder().timeout("9h").build()));

    rig.pass("3m");

    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.STEP_TIMED_OUT);
    assertThat(rig.status("shop").summary()).endsWith("run ran past its time limit of 2m");
    assertThat(rig.cluster.node().running()).isEmpty();
  }

  @Test
  void aRunnerMustBeDefinedAndIsReadWhenTheJobIsMade() {
    rig.hold("a:run");
    rig.apply("shop", NOTHING + "call(run, 'a', runner = 'arm')");
    assertThat(rig.status("shop").summary()).contains("\"arm\" does not exist");

    rig.edit("shop", "{'runners': {'arm': {'timeout': '5m'}}}");

    assertThat(rig.cluster.node().running())
        .extracting(it -> it.step().timeoutSeconds())
        .containsExactly(300L);
  }

  @Test
  void anEmptyPhaseSucceedsAndSaysSo() {
    rig.apply("shop", "phase('production')");

    assertThat(rig.status("shop").summary())
        .isEqualTo("release 1 succeeded, with no work in production");
    assertThat(rig.events()).contains("shop-1-production EmptyPhase: the phase has no work");
  }

  @Test
  void namesThatDifferOnlySlightlyOrVeryLateStayApart() {
    String stem = "e".repeat(80);
    List<String> names =
        List.of(
            "prod_1",
            "prod-1",
            "Prod-1",
            "prod.1",
            "prod 1",
            "pród-1",
            "東京",
            stem + "a",
            stem + "b");
    String source =
        """
        def up(environment):
            return done(outputs = {"name": environment.name})

        [deploy(environment(name), up) for name in %s]
        """;
    rig.apply("a-b", source.formatted(Json.write(names)));
    rig.apply("a", source.formatted("['b-prod-1']"));

    assertThat(rig.state("a-b", 1)).isEqualTo(State.SUCCEEDED);
    assertThat(rig.state("a", 1)).isEqualTo(State.SUCCEEDED);
    assertThat(rig.server.all(Deployment.class))
        .hasSize(names.size() + 1)
        .allSatisfy(
            it ->
                assertThat(Json.tree(it.status().outputs().json()).get("name").asText())
                    .isEqualTo(it.spec().environment()));
    assertThat(rig.server.all(HasMetadata.class))
        .filteredOn(it -> it instanceof Job || it instanceof Phase || it instanceof Deployment)
        .allSatisfy(
            it -> {
              assertThat(it.getMetadata().getName()).matches("[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?");
              assertThat(it.getMetadata().getLabels().values())
                  .allMatch(value -> value.matches("\\w([\\w.-]{0,61}\\w)?"));
            });
  }

  @Test
  void aChainThatNeverEndsStopsAtTheLimit() {
    rig.apply("shop", "def again():\n    return wait(again, '1h')\ncall(again, 'a')");
    Phase phase = rig.get(Phase.class, "shop-1-a");
    WorkStatus work = phase.status().work().get(0);
    Phase nearLimit = new Phase();
    nearLimit.setMetadata(phase.getMetadata());
    nearLimit.setSpec(phase.spec());
    nearLimit.setStatus(
        phase.status().withWork(List.of(work.withChain(work.chain().withSteps(9_999)))));
    rig.server.updateStatus(nearLimit);

    rig.pass("5h");

    assertThat(rig.ran()).hasSize(2);
    assertThat(rig.status("shop").summary()).contains("10000 steps, which is the limit");
  }

  @ParameterizedTest
  @ValueSource(classes = {ConfigMap.class, Phase.class, Deployment.class, Job.class})
  void aRefusedWriteIsShownAndTriedAgain(Class<?> kind) {
    rig.refuse(kind, "exceeded quota");
    rig.apply("shop", NOTHING + "deploy(environment('a'), run)");
    rig.pass("5m");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.WRITE_REFUSED);
    assertThat(rig.status("shop").summary()).contains("exceeded quota");

    rig.refuse(kind, null);
    rig.pass("30s");

    assertThat(rig.ran()).containsExactly("1/a:run");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }
}
