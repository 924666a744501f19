package dev.starlane.flow.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OverlapTest {
  private final Rig rig = new Rig();

  @Test
  void aSoakIsNeverCutShortAndThenTheNewestReleaseGoes() {
    rig.apply(
        "shop",
        """
        def run():
            pass

        def start():
            return wait(run, "30m")

        call(run, "build")
        deploy(environment("canary"), up = start)
        """);
    for (int revision = 0; revision < 3; revision++) {
      rig.pass("5m");
      rig.revise("shop");
    }
    assertThat(rig.status("shop").summary()).isEqualTo("canary: queued behind release 1");

    rig.pass("2h");

    assertThat(rig.ran())
        .filteredOn(step -> step.contains("canary"))
        .containsExactly("1/canary:start", "1/canary:run", "4/canary:start", "4/canary:run");
    assertThat(rig.status("shop").history())
        .extracting(ReleaseRecord::state)
        .containsExactly(State.SUCCEEDED, State.SUPERSEDED, State.SUPERSEDED, State.SUCCEEDED);
    assertThat(rig.phase("shop", 2, "canary").state()).isEqualTo(State.SUPERSEDED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"call(ask, 'prod')", "deploy(environment('prod'), up = ask)"})
  void aReleaseAtAGateGivesWayOnlyWhenANewerOneGetsThere(String work) {
    rig.apply(
        "shop",
        """
        def run():
            pass

        def ask():
            return approval(run, on_abort = undo)

        def undo():
            pass

        call(run, "staging")
        """
            + work);
    rig.hold("staging:run");
    rig.revise("shop");
    assertThat(rig.state("shop", 1)).isEqualTo(State.AWAITING_APPROVAL);
    assertThat(rig.status("shop").gates()).extracting(Gate::path).containsExactly("1/prod/prod");
    rig.ran();

    rig.letGo("staging:run");

    assertThat(rig.ran()).containsExactly("1/prod:undo", "2/prod:ask");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUPERSEDED);
    assertThat(rig.command("shop", Keys.APPROVE, "1/prod").accepted()).isFalse();
  }

  @Test
  void anOlderReleaseIsRetriedWithItsOwnPlanAndNeverReplacesANewerOne() {
    rig.environment("a", "{}");
    rig.environment("b", "{'attributes': {'tier': 'old'}}");
    rig.fail("a:up", 1);
    rig.fail("b:up", 1);
    rig.apply(
        "shop",
        """
        def up(environment):
            return done(outputs = environment.attributes)

        phase("all", work = [deploy(e, up) for e in environments()])
        """);
    rig.environment("b", "{'attributes': {'tier': 'new'}}");
    rig.delete(Environment.class, "b");
    rig.revise("shop");
    rig.ran();

    rig.command("shop", Keys.RETRY, "1");

    assertThat(rig.ran()).containsExactly("1/b:up");
    assertThat(rig.outputs("shop", 1, "all", "b")).isEqualTo("{'tier':'old'}");
    assertThat(rig.deployment("shop-a").release()).isEqualTo(2);
  }

  @Test
  void aPackageHoldsNoMoreAfter200ReleasesThanAfter20() {
    rig.apply(
        "shop",
        """
        def run(n = 0):
            return done(outputs = {"n": n + 1, "pad": "p" * 3000})

        if params.get("first"):
            call(run, "once")
        call(run, "build", inputs = {"n": input(ref("./@/call/build#output/n"), default = 0)})
        deploy(environment("prod"), up = run, inputs = {"n": ref("./call/build#output/n")})
        """,
        spec -> spec.inputs(Json.object().put("first", true)));
    rig.edit("shop", "{'inputs': null}");
    Map<Integer, Long> objects = new HashMap<>();
    while (rig.status("shop").number() < 200) {
      rig.revise("shop");
      objects.put(
          rig.status("shop").number(),
          rig.server.all(HasMetadata.class).stream().filter(it -> !(it instanceof Event)).count());
    }
    assertThat(objects.get(200)).isEqualTo(objects.get(20));
    rig.ran();

    rig.apply(
        "reader",
        "def run(n):\n    pass\ncall(run, 'r', inputs = {'n': ref('shop/@/call/once#output/n')})");
    rig.merge(Deployment.class, "shop-prod", "{'spec': {'release': 190}}");

    assertThat(rig.ran()).containsExactly("1/r:run", "190/prod:run");
    assertThat(rig.deployment("shop-prod").release()).isEqualTo(190);
  }

  private static final String SOAKED =
      """
    def up():
        pass
    deploy(environment("staging"), up)
    phase("prod", approval = params.get("gate"), work = [deploy(environment("prod"), up)])
    call(up, "announce")
    """;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSupersededReleaseIsResumedOnceTheNewerOneHasBeenRejected(boolean atPhase) {
    rig.environment("prod", atPhase ? "{}" : "{'requiredApprovals': 1}");
    rig.apply(
        "shop", SOAKED, spec -> spec.inputs(atPhase ? Json.object().put("gate", "Go?") : null));
    rig.revise("shop");
    assertThat(rig.command("shop", Keys.RETRY, "1").message())
        .contains("release 2 is under way")
        .doesNotContain("force");
    rig.command("shop", Keys.REJECT, "2/prod");
    rig.ran();

    rig.command("shop", Keys.RETRY, "1");
    assertThat(rig.ran()).isEmpty();
    rig.command("shop", Keys.APPROVE, "1/prod");

    assertThat(rig.ran()).containsExactly("1/prod:up", "1/announce:up");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }

  @Test
  void aSupersededReleaseIsNotResumedWhereANewerOneHasRun() {
    rig.environment("prod", "{'requiredApprovals': 1}");
    rig.apply("shop", SOAKED);
    rig.revise("shop");
    rig.fail("prod:up", 1);
    rig.command("shop", Keys.APPROVE, "2/prod");

    assertThat(rig.command("shop", Keys.RETRY, "1").message())
        .contains("a newer one has been to prod")
        .doesNotContain("force");
  }

  @Test
  void aPhaseThatWillNotStartIsNotReconciling() {
    rig.fail("staging:up", 1);
    rig.apply("shop", SOAKED);

    assertThat(rig.phase("shop", 1, "prod").reason()).isEqualTo(Reasons.NOT_STARTED);
    assertThat(rig.phase("shop", 1, "prod").conditions())
        .noneMatch(it -> it.type().equals(Condition.RECONCILING) && it.holds());

    rig.command("shop", Keys.RETRY, "1");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }
}
