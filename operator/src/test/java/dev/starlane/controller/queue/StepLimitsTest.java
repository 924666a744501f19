package dev.starlane.controller.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseSpecBuilder;
import dev.starlane.api.SourceFolder;
import dev.starlane.api.SourceSpec;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepLimitsTest {
  private static final String DEPLOYS =
      """
      def up():
          pass

      def down():
          pass

      phase("all", work = [deploy(environment(name), up, down) for name in %s])
      """;

  private static final String CHAINS =
      """
      def first():
          return handoff(second)

      def second():
          pass

      phase("all", work = [call(first, name) for name in %s])
      """;

  private Rig rig;

  @Test
  void stepsOverTheLimitHaveNoJobSayWhyAndRunInTurn() {
    start(2, 0, "a:up", "b:up", "c:up");
    rig.apply("shop", DEPLOYS.formatted("['a', 'b', 'c', 'd']"));

    assertThat(rig.ran()).containsExactly("1/a:up", "1/b:up");
    assertThat(rig.server.all(Job.class)).hasSize(2);
    assertThat(rig.deployment("shop-c").reason()).isEqualTo(Reasons.AWAITING_SLOT);
    assertThat(rig.status("shop").summary()).contains("c (and 1 more)", "at most 2 in all");

    rig.letGo("a:up");
    assertThat(rig.ran()).containsExactly("1/c:up");
    rig.letGo("b:up");
    rig.letGo("c:up");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }

  @Test
  void aFreeSlotGoesToThePackageThatHoldsFewest() {
    start(2, 0, "a:up", "b:up", "c:up", "x:up");
    rig.apply("large", DEPLOYS.formatted("['a', 'b', 'c', 'd']"));
    rig.apply("small", DEPLOYS.formatted("['x', 'y']"));
    rig.ran();

    rig.letGo("a:up");
    assertThat(rig.ran()).containsExactly("1/x:up");
    rig.letGo("b:up");
    assertThat(rig.ran()).containsExactly("1/c:up");
  }

  @Test
  void aNamespaceWithManyPackagesGetsNoMoreThanOneWithOne() {
    start(3, 0, "a:up", "b:up", "c:up", "x:up");
    for (String name : List.of("a", "b", "c", "d", "e")) {
      rig.apply(name, DEPLOYS.formatted("['" + name + "']"));
    }
    applyElsewhere(DEPLOYS.formatted("['x']"));
    rig.ran();

    rig.letGo("a:up");
    assertThat(rig.ran()).containsExactly("1/x:up");
  }

  @Test
  void aFullNamespaceHoldsUpNoOther() {
    start(0, 1, "a:up");
    rig.apply("shop", DEPLOYS.formatted("['a', 'b']"));
    applyElsewhere(DEPLOYS.formatted("['x']"));

    assertThat(rig.ran()).containsExactly("1/a:up", "1/x:up");
    assertThat(rig.deployment("shop-b").summary()).contains("at most 1 in a namespace");
  }

  @Test
  void packagesTakeTurnsAndEachFinishesAChainBeforeItBeginsAnother() {
    start(1, 0, "a:first");
    rig.apply("shop", CHAINS.formatted("['a', 'b']"));
    rig.apply("blog", CHAINS.formatted("['x']"));
    rig.letGo("a:first");

    assertThat(rig.ran())
        .containsExactly(
            "1/a:first", "1/a:second", "1/x:first", "1/b:first", "1/x:second", "1/b:second");
  }

  @Test
  void aNewProcessCountsTheStepsThatAlreadyRun() {
    start(1, 0, "a:up");
    rig.apply("shop", DEPLOYS.formatted("['a', 'b']"));
    rig.cluster.restartOperator();
    rig.settle();
    assertThat(rig.ran()).containsExactly("1/a:up");

    rig.letGo("a:up");
    assertThat(rig.ran()).containsExactly("1/b:up");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theSlotThatAFailureFreesStartsNoMoreOfItsPhase(boolean deploys) {
    String step = deploys ? "a:up" : "a:first";
    start(1, 0, step);
    rig.apply("shop", (deploys ? DEPLOYS : CHAINS).formatted("['a', 'b']"));
    rig.fail(step, 1);
    rig.letGo(step);
    assertThat(rig.ran()).containsExactly("1/" + step);
    assertThat(rig.state("shop", 1)).isEqualTo(State.FAILED);

    rig.command("shop", Keys.RETRY, "1");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"abort", "freeze", "suspend", "deletion"})
  void workThatIsHeldBackWhileItWaitsGivesUpItsPlace(String how) {
    start(1, 0, "a:up");
    rig.environment("b", "{}");
    rig.apply("first", DEPLOYS.formatted("['a']"));
    rig.apply("second", DEPLOYS.formatted("['b']"));
    rig.apply("third", DEPLOYS.formatted("['c']"));
    switch (how) {
      case "abort" -> rig.command("second", Keys.ABORT, "1");
      case "freeze" -> rig.environment("b", "{'frozen': 'holidays'}");
      case "suspend" -> rig.edit("second", "{'suspend': true}");
      default -> rig.delete(Deployment.class, "second-b");
    }
    rig.letGo("a:up");

    assertThat(rig.ran()).containsExactly("1/a:up", "1/c:up");
  }

  @Test
  void aStepWhoseJobIsRefusedKeepsNoSlot() {
    start(1, 0);
    rig.refuse(Job.class, "over quota");
    rig.apply("first", DEPLOYS.formatted("['a']"));
    rig.refuse(Job.class, null);
    rig.apply("second", DEPLOYS.formatted("['b']"));

    assertThat(rig.ran()).containsExactly("1/b:up");
  }

  private void start(int inAll, int perNamespace, String... held) {
    rig = new Rig(new StepLimits(inAll, perNamespace));
    Stream.of(held).forEach(rig::hold);
  }

  private void applyElsewhere(String starlark) {
    ObjectMeta meta = new ObjectMetaBuilder().withNamespace("other").withName("app").build();
    rig.server.create(
        new ConfigMapBuilder()
            .withMetadata(meta)
            .withImmutable(true)
            .addToData("release.ocu.star", starlark)
            .build());
    Release release = new Release();
    release.setMetadata(meta);
    release.setSpec(
        ReleaseSpecBuilder.builder()
            .source(new SourceSpec("", List.of(new SourceFolder("app", "", Map.of()))))
            .build());
    rig.server.create(release);
    rig.settle();
  }
}
