package dev.starlane.flow.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.CommandRecord;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HurryingTest {
  private static final String STEPS =
      """
      def start(build):
          print(build.number, build.expedited)
          return wait(poll, "1h", soak = True, on_abort = revert)
      def poll():
          return wait(finish, "1h", on_abort = revert)
      def finish():
          pass
      def revert():
          pass
      """;

  private final Rig rig = new Rig();

  static Stream<String> work() {
    return Stream.of("call(start, 'prod')", "deploy(environment('prod'), start)");
  }

  @ParameterizedTest
  @MethodSource("work")
  void aSkipEndsTheWaitThatTheWorkIsInAndNoLaterOne(String work) {
    rig.apply("shop", STEPS + work);

    rig.command("shop", Keys.SKIP, "1/prod/prod");
    rig.cluster.restartOperator();
    rig.pass("59m");
    assertThat(rig.ran()).containsExactly("1/prod:start", "1/prod:poll");

    rig.annotate(Phase.class, "shop-1-prod", Map.of(Keys.SKIP, "true"));
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }

  @Test
  void aSkipOfWorkThatIsNotWaitingIsRefusedWithOneThatIs() {
    rig.hold("other:finish");
    rig.apply(
        "shop",
        STEPS + "phase('all', work = [call(finish, 'other'), deploy(environment('prod'), start)])");

    CommandRecord answer = rig.command("shop", Keys.SKIP, "1/all/other");

    assertThat(answer.accepted()).isFalse();
    assertThat(answer.message())
        .startsWith("nothing at 1/all/other is in a timed wait")
        .endsWith("skip=1/all/prod");
  }

  @Test
  void aRollbackSkipsSoaksAndItsOtherWaitsAreSkippedOnItsDeployment() {
    rig.apply("shop", STEPS + "deploy(environment('prod'), start)");
    rig.pass("2h");
    rig.revise("shop");
    rig.pass("2h");
    rig.ran();

    rig.rollBack("shop-prod", 1);
    assertThat(rig.ran()).containsExactly("1/prod:start", "1/prod:poll");

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.SKIP, "1/prod/prod"));
    assertThat(rig.ran()).containsExactly("1/prod:finish");
  }

  @ParameterizedTest
  @MethodSource("work")
  void aHotfixSupersedesASoakingReleaseAndSkipsItsOwnSoakButNoOtherWait(String work) {
    rig.apply("shop", STEPS + work);
    rig.revise("shop");
    rig.ran();

    rig.expedite("shop", 2);

    assertThat(rig.ran()).containsExactly("1/prod:revert", "2/prod:start", "2/prod:poll");
    assertThat(rig.printed()).containsExactly("1 False", "2 True");
    assertThat(rig.status("shop").history())
        .extracting(ReleaseRecord::state)
        .containsExactly(State.WAITING, State.SUPERSEDED);
  }

  @ParameterizedTest
  @MethodSource("work")
  void aHotfixLetsARunningStepFinish(String work) {
    rig.hold("prod:start");
    rig.apply("shop", STEPS + work);
    rig.revise("shop");
    rig.expedite("shop", 2);
    assertThat(rig.ran()).containsExactly("1/prod:start");

    rig.letGo("prod:start");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "2/prod:start", "2/prod:poll");
  }

  @Test
  void gatesAndFreezesHoldAHotfix() {
    rig.environment("prod", "{'requiredApprovals': 1, 'frozen': 'incident'}");
    rig.apply("shop", STEPS + "deploy(environment('prod'), start)");

    rig.expedite("shop", 1);
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.AWAITING_APPROVAL);

    rig.command("shop", Keys.APPROVE, "1/prod");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.FROZEN);
  }

  @Test
  void expediteNeedsAReason() {
    rig.apply("shop", STEPS + "call(start, 'prod')");

    assertThat(rig.command("shop", Keys.EXPEDITE, "1").message())
        .startsWith("expedite needs a reason");
    assertThat(rig.ran()).containsExactly("1/prod:start");
  }
}
