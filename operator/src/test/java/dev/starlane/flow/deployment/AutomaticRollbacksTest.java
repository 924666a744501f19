package dev.starlane.flow.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import dev.starlane.plan.Json;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AutomaticRollbacksTest {
  private static final String STEPS =
      """
      def up(environment, build):
          print(environment.name, build.number, build.cause)
          if environment.name in params.get("ask", []):
              return approval(finish)
          return wait(finish, "1h", soak = True) if environment.name in params.get("soak", []) else None
      def finish():
          pass
      def remove():
          pass
      """;
  private static final String ONE =
      "deploy(environment('prod'), up, on_failure = remove, rollback = True)";
  private static final String MANY =
      "phase('all', rollback = True, work = [deploy(e, up) for e in environments()])";

  private final Rig rig = new Rig();

  private void first(String work, String... environments) {
    Stream.of(environments).forEach(name -> rig.environment(name, "{}"));
    rig.apply("shop", STEPS + work);
    rig.ran();
    rig.printed();
  }

  @Test
  void aDeployThatFailsIsCleanedUpAndGoesBackAndTheStatusSaysSo() {
    first(ONE);
    rig.fail("prod:up", 1);

    rig.revise("shop");

    assertThat(rig.ran()).containsExactly("2/prod:up", "2/prod:remove", "1/prod:up");
    assertThat(rig.printed()).containsExactly("prod 1 rollback");
    assertThat(rig.get(Deployment.class, "shop-prod").spec().release()).isEqualTo(1);
    assertThat(rig.deployment("shop-prod").commands()).isNull();
    assertThat(rig.status("shop").summary())
        .isEqualTo("prod: it broke; prod: rolled back to release 1");
    assertThat(rig.condition("shop", Condition.STALLED)).doesNotContain("kubectl");
    assertThat(rig.events())
        .contains(
            "shop-prod RollbackStarted: rolling back from release 2 to release 1, because release 2 did not succeed: it broke");
  }

  @Test
  void anEnvironmentThatHadNothingIsOnlyCleanedUp() {
    rig.fail("prod:up", 1);
    rig.apply("shop", STEPS + ONE);

    assertThat(rig.ran()).containsExactly("1/prod:up", "1/prod:remove");
  }

  @Test
  void aRollbackThatFailsIsCleanedUpAndGoesNoFurtherBack() {
    first(ONE);
    rig.revise("shop");
    rig.ran();
    rig.fail("prod:up", 2);

    rig.revise("shop");
    assertThat(rig.ran())
        .containsExactly("3/prod:up", "3/prod:remove", "2/prod:up", "2/prod:remove");
    assertThat(rig.condition("shop", Condition.DIVERGED))
        .isEqualTo("prod: the rollback to release 2 did not succeed");

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.RETRY, "latest"));
    assertThat(rig.ran()).containsExactly("2/prod:up");
  }

  @Test
  void aCascadeThatFailsIsNotRolledBack() {
    first(
        "deploy(environment('prod'), lambda n: None, rollback = True, inputs = {'n': input(ref('./@/custom/n'), default = 0)})");
    rig.revise("shop");
    rig.ran();
    rig.fail("prod:lambda", 1);

    rig.edit("shop", "{'custom': {'n': 1}}");

    assertThat(rig.ran()).containsExactly("2/prod:lambda");
    assertThat(rig.deployment("shop-prod").state()).isEqualTo(State.FAILED);
  }

  @Test
  void itRunsWhileTheReleaseIsSuspendedAndTheEnvironmentFrozen() {
    first(ONE);
    rig.edit("shop", "{'inputs': {'soak': ['prod']}}");
    rig.edit("shop", "{'suspend': true}");
    rig.environment("prod", "{'frozen': 'incident'}");

    rig.command("shop", Keys.ABORT, "2");

    assertThat(rig.ran()).containsExactly("2/prod:up", "2/prod:remove", "1/prod:up");
  }

  @Test
  void itRunsAlthoughTheCleanUpFailedAndARetryThenRunsOnlyThat() {
    first(ONE);
    rig.fail("prod:up", 1);
    rig.fail("prod:remove", 1);
    rig.revise("shop");
    assertThat(rig.ran()).containsExactly("2/prod:up", "2/prod:remove", "1/prod:up");

    rig.command("shop", Keys.RETRY, "2");

    assertThat(rig.ran()).containsExactly("2/prod:remove");
    assertThat(rig.deployment("shop-prod").summary())
        .isEqualTo("release 1 is deployed, by a rollback");
    assertThat(rig.get(Deployment.class, "shop-prod").spec().release()).isEqualTo(1);
  }

  @Test
  void notEvenAHotfixInterruptsIt() {
    rig.apply(
        "shop", STEPS + ONE, spec -> spec.inputs((ObjectNode) Json.tree("{\"ask\": [\"prod\"]}")));
    rig.command("shop", Keys.APPROVE, "1/prod");
    rig.fail("prod:up", 1);
    rig.edit("shop", "{'inputs': null}");
    rig.ran();
    rig.revise("shop");
    rig.expedite("shop", 3);
    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").summary())
        .contains("has finished rolling back to release 1", "waits for a person");

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.APPROVE, "true"));

    assertThat(rig.ran()).containsExactly("1/prod:finish", "3/prod:up");
  }

  @ParameterizedTest
  @CsvSource({"approve, 3/prod:up", "reject, 1/prod:up"})
  void whenANewerReleaseTakesOverTheRollbackIsOwedUntilThatOneStartsAStep(
      String answer, String step) {
    first("phase('live', approval = params.get('gate'), work = [" + ONE + "])");
    rig.edit("shop", "{'inputs': {'ask': ['prod']}}");
    rig.edit("shop", "{'inputs': {'ask': null, 'gate': 'Go?'}}");
    assertThat(rig.ran()).containsExactly("2/prod:up", "2/prod:remove");
    assertThat(rig.condition("shop", Condition.DIVERGED))
        .contains("release 2 will be rolled back, unless a newer release starts there");

    rig.command("shop", Keys.PREFIX + answer, "3/live");

    assertThat(rig.ran()).containsExactly(step);
    assertThat(rig.deployment("shop-prod").rollbackOwed()).isNull();
  }

  @Test
  void aPhaseRollsBackEachEnvironmentInWhichItRanAStep() {
    first(MANY, "done", "failed", "frozen", "soaking");
    rig.environment("frozen", "{'frozen': 'yes'}");
    rig.hold("failed:up");
    rig.edit("shop", "{'inputs': {'soak': ['soaking']}}");
    rig.ran();

    rig.evict("failed:up");

    assertThat(rig.ran()).containsExactlyInAnyOrder("1/done:up", "1/failed:up", "1/soaking:up");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.STEP_LOST);
    assertThat(rig.condition("shop", Condition.DIVERGED))
        .isEqualTo("done, failed, soaking: rolled back to release 1\nfrozen: has release 1");
  }

  @Test
  void aRetryAfterAPhasesRollbackDeploysEverywhereAgain() {
    first(MANY, "a", "b");
    rig.fail("b:up", 1);
    rig.revise("shop");
    rig.ran();

    rig.command("shop", Keys.RETRY, "2");

    assertThat(rig.ran()).containsExactlyInAnyOrder("2/a:up", "2/b:up");
    assertThat(rig.state("shop", 2)).isEqualTo(State.SUCCEEDED);
    assertThat(rig.condition("shop", Condition.DIVERGED)).isEmpty();
    rig.revise("shop");
    assertThat(Rollbacks.defaultTarget(rig.get(Deployment.class, "shop-a"))).hasValue(2);
  }

  @Test
  void aFailedCallRollsItsPhaseBackAndEarlierPhasesStay() {
    first(
        "deploy(environment('staging'), up)\nphase('all', rollback = True, work = [deploy(environment('prod'), up), call(lambda it: None, 'smoke', inputs = {'it': ref('./deploy/prod')})])");
    rig.fail("smoke:lambda", 1);

    rig.revise("shop");

    assertThat(rig.ran())
        .containsExactly("2/staging:up", "2/prod:up", "2/smoke:lambda", "1/prod:up");
  }

  @Test
  void aFailedCatchUpRollsBackOnlyItsOwnEnvironments() {
    first(MANY, "a", "b");
    rig.delete(Environment.class, "b");
    rig.revise("shop");
    rig.ran();
    rig.fail("b:up", 1);

    rig.environment("b", "{}");

    assertThat(rig.ran()).containsExactly("2/b:up", "1/b:up");
    assertThat(rig.deployment("shop-a").release()).isEqualTo(2);
  }
}
