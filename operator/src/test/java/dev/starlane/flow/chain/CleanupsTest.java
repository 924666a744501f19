package dev.starlane.flow.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import dev.starlane.plan.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CleanupsTest {
  private static final String CALL = "call(start, 'prod'";
  private static final String DEPLOY = "deploy(environment('prod'), start";
  private static final String STEPS =
      """
      def start():
          return wait(check, "10m", memo = {"pods": 2}, on_abort = revert)
      def check():
          if params.get("sick"):
              return abort("it is sick")
          return approval(promote, on_abort = revert, timeout = "1d")
      def promote():
          pass
      def revert():
          pass
      def remove(failure, memo):
          print(failure.reason, failure.function, memo.get("pods"))
      """;

  private final Rig rig = new Rig();

  static Stream<String> work() {
    return Stream.of(CALL, DEPLOY);
  }

  private void start(String work, String more) {
    rig.apply("shop", STEPS + work + more + ")");
    assertThat(rig.ran()).containsExactly("1/prod:start");
  }

  private void failCheck() {
    rig.fail("prod:check", 1);
    rig.pass("10m");
  }

  private record Way(
      String name, Consumer<Rig> act, List<String> steps, String told, State state) {}

  private static List<Way> failures() {
    return List.of(
        new Way(
            "an error",
            rig -> {
              rig.fail("prod:check", 1);
              rig.pass("10m");
            },
            List.of("check"),
            "StepFailed check 2",
            State.FAILED),
        new Way(
            "a timeout",
            rig -> {
              rig.hold("prod:check");
              rig.pass("2h");
            },
            List.of("check"),
            "StepTimedOut check 2",
            State.FAILED),
        new Way(
            "a lost pod",
            rig -> {
              rig.hold("prod:check");
              rig.pass("10m");
              rig.evict("prod:check");
            },
            List.of("check"),
            "StepLost check 2",
            State.FAILED));
  }

  private static List<Way> stops() {
    return List.of(
        new Way(
            "an abort in a wait",
            rig -> rig.command("shop", Keys.ABORT, "1"),
            List.of("revert"),
            "Aborted check 2",
            State.ABORTED),
        new Way(
            "an abort in a step",
            rig -> {
              rig.hold("prod:check");
              rig.pass("10m");
              rig.command("shop", Keys.ABORT, "1");
            },
            List.of("check", "revert"),
            "Aborted check 2",
            State.ABORTED),
        new Way(
            "an abort while suspended",
            rig -> {
              rig.edit("shop", "{'suspend': true}");
              rig.command("shop", Keys.ABORT, "1");
            },
            List.of("revert"),
            "Aborted check 2",
            State.ABORTED),
        new Way(
            "a rejection",
            rig -> {
              rig.pass("10m");
              rig.command("shop", Keys.REJECT, "1/prod");
            },
            List.of("check", "revert"),
            "Rejected promote 2",
            State.ABORTED),
        new Way(
            "a gate that expires",
            rig -> rig.pass("2d"),
            List.of("check", "revert"),
            "Rejected promote 2",
            State.ABORTED),
        new Way(
            "a recall",
            rig -> rig.command("shop", Keys.RECALL, "1"),
            List.of("revert"),
            "Recalled check 2",
            State.ABORTED),
        new Way(
            "a newer release",
            rig -> {
              rig.pass("10m");
              rig.revise("shop");
            },
            List.of("check", "revert"),
            "Superseded promote 2",
            State.SUPERSEDED));
  }

  static Stream<Arguments> endings() {
    return work()
        .flatMap(
            work ->
                Stream.concat(failures().stream(), stops().stream())
                    .map(
                        way ->
                            Arguments.of(
                                work,
                                Named.of(way.name(), way.act()),
                                way.steps(),
                                way.told(),
                                way.state())));
  }

  @ParameterizedTest
  @ValueSource(strings = {"call(start, 'prod')", "deploy(environment('prod'), start)"})
  void anOnAbortThatFormat1LeftOwedIsToldAndAnAbortRunsIt(String work) {
    rig.apply(
        "shop",
        "def start():\n    return wait(check, '1m', on_abort = revert)\ndef check():\n    pass\ndef revert():\n    pass\n"
            + work);
    rig.fail("prod:check", 1);
    rig.pass("1m");
    rig.ran();
    Phase phase = rig.server.all(Phase.class).get(0);
    phase.setStatus(
        phase.status().withWork(List.of(phase.status().work().get(0).withCleanup(null))));
    rig.server.updateStatus(phase);
    Release release = rig.get(Release.class, "shop");
    release.setStatus(
        release.status().withHistory(List.of(release.status().history().get(0).withCleanup(null))));
    rig.server.updateStatus(release);
    rig.settle();
    assertThat(rig.status("shop").summary()).contains("its clean-up is owed");
    assertThat(rig.ran()).isEmpty();

    rig.command("shop", Keys.ABORT, "1");

    assertThat(rig.ran()).containsExactly("1/prod:revert");
  }

  @ParameterizedTest
  @MethodSource("endings")
  void onFailureIsTheLastStepWhateverTheCause(
      String work, Consumer<Rig> act, List<String> before, String told, State state) {
    start(work, ", on_failure = remove");

    act.accept(rig);

    assertThat(rig.ran())
        .filteredOn(step -> step.startsWith("1/"))
        .containsExactlyElementsOf(
            Stream.concat(before.stream(), Stream.of("remove"))
                .map(step -> "1/prod:" + step)
                .toList());
    assertThat(rig.printed()).containsExactly(told);
    assertThat(rig.state("shop", 1)).isEqualTo(state);
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @Test
  void aStepThatAbortsRunsOnFailureButNotOnAbort() {
    rig.apply(
        "shop",
        STEPS + DEPLOY + ", on_failure = remove)",
        spec -> spec.inputs(Json.object().put("sick", true)));
    rig.pass("10m");

    assertThat(rig.ran()).containsExactly("1/prod:start", "1/prod:check", "1/prod:remove");
    assertThat(rig.status("shop").summary()).isEqualTo("prod: it is sick");
  }

  @Test
  void onFailureFollowsTheRetriesAndHasItsOwn() {
    start(DEPLOY, ", on_failure = remove, retries = 1");
    rig.fail("prod:check", 2);
    rig.fail("prod:remove", 1);

    rig.pass("1h");

    assertThat(rig.ran())
        .containsExactly("1/prod:check", "1/prod:check", "1/prod:remove", "1/prod:remove");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.STEP_FAILED);
  }

  @Test
  void workThatNeverStartedAStepIsNotCleanedUp() {
    rig.environment("prod", "{'requiredApprovals': 1}");
    rig.apply("shop", STEPS + DEPLOY + ", on_failure = remove)");

    rig.command("shop", Keys.ABORT, "1");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.state("shop", 1)).isEqualTo(State.ABORTED);
  }

  @Test
  void onFailureHasTheInputsOfTheWorkAndTheFailureKeepsItsTraceback() {
    rig.apply(
        "shop",
        """
        def start(image):
            return handoff(crash, inputs = {"other": 1})
        def crash(other):
            fail("boom")
        def remove(image, failure):
            print(image, failure.message.endswith("boom"))
        call(start, "job", inputs = {"image": "v1"}, on_failure = remove)
        """);

    assertThat(rig.printed()).containsExactly("v1 True");
    assertThat(rig.condition("shop", Condition.STALLED)).contains("boom", "fail(\"boom\")");
  }

  @Test
  void noMoreWorkStartsWhileAFailureIsCleanedUp() {
    rig.fail("a:promote", 1);
    rig.hold("a:remove");
    rig.hold("b:promote");
    rig.apply(
        "shop",
        STEPS
            + "phase('all', max_parallel = 2, work = [deploy(environment(e), promote, on_failure = remove) for e in 'abc'.elems()])");

    rig.letGo("b:promote");

    assertThat(rig.ran()).containsExactlyInAnyOrder("1/a:promote", "1/a:remove", "1/b:promote");
  }

  @ParameterizedTest
  @MethodSource("work")
  void afterACleanUpARetryBeginsAgainAndTheGatesAskAgain(String work) {
    start(work, ", on_failure = remove");
    rig.command("shop", Keys.APPROVE, "1/prod");
    rig.fail("prod:promote", 1);
    rig.pass("10m");
    rig.ran();

    rig.command("shop", Keys.RETRY, "1");
    rig.pass("10m");
    assertThat(rig.ran()).containsExactly("1/prod:start", "1/prod:check");

    rig.command("shop", Keys.APPROVE, "1/prod");
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
  }

  @ParameterizedTest
  @MethodSource("work")
  void anOnAbortThatAFailureLeavesOwedIsToldAndAnAbortRunsIt(String work) {
    start(work, "");
    failCheck();
    assertThat(rig.status("shop").summary()).isEqualTo("prod: it broke; its clean-up is owed");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).endsWith("starlane.dev/abort=1");

    assertThat(rig.commandBy("ann", "shop", Keys.ABORT, "1").message())
        .isEqualTo("running the clean-up of 1");

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:revert");
    assertThat(rig.status("shop").summary()).isEqualTo("prod: aborted by ann, after: it broke");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
    assertThat(rig.command("shop", Keys.ABORT, "1").message()).doesNotContain("retry");
  }

  @ParameterizedTest
  @MethodSource("work")
  void aRetryGoesOnWithTheFailedStepWhileNothingWasCleanedUp(String work) {
    start(work, "");
    failCheck();

    rig.command("shop", Keys.RETRY, "1");

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:check");
  }

  @ParameterizedTest
  @MethodSource("work")
  void aRetryThatIsAbortedBeforeItsTurnStillRunsTheOwedOnAbort(String work) {
    start(work, "");
    failCheck();

    rig.annotate(Release.class, "shop", Map.of(Keys.RETRY, "1", Keys.ABORT, "1"));

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:revert");
    assertThat(rig.state("shop", 1)).isEqualTo(State.ABORTED);
  }

  @Test
  void anOwedOnAbortRunsBeforeANewerReleaseDoes() {
    start(DEPLOY, "");
    failCheck();

    rig.revise("shop");

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:revert", "2/prod:start");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @Test
  void anOwedOnAbortCanBeRunWhileANewerReleaseWaitsAtThePhasesGate() {
    rig.apply("shop", STEPS + "phase('live', approval = 'Go?', work = [" + DEPLOY + ")])");
    rig.command("shop", Keys.APPROVE, "1/live");
    failCheck();
    rig.revise("shop");
    rig.ran();
    assertThat(rig.status("shop").summary()).contains("release 1: its clean-up is owed");

    rig.command("shop", Keys.ABORT, "1");

    assertThat(rig.ran()).containsExactly("1/prod:revert");
    assertThat(rig.state("shop", 2)).isEqualTo(State.AWAITING_APPROVAL);
  }

  @Test
  void anAbortOnTheDeploymentRunsItsOwedOnAbortToo() {
    start(DEPLOY, "");
    failCheck();

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.ABORT, "true"));

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:revert");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("work")
  void aCleanUpThatFailsTellsBothCausesAndARetryRunsOnlyIt(String work) {
    rig.apply(
        "shop",
        STEPS
            + "phase('all', max_parallel = 1, work = ["
            + work
            + ", on_failure = remove), call(promote, 'next')])");
    rig.fail("prod:remove", 2);
    failCheck();
    rig.ran();
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.CLEANUP_FAILED);
    assertThat(rig.condition("shop", Condition.STALLED))
        .contains("it broke, and on_failure failed: it broke")
        .endsWith("retry=1");

    rig.command("shop", Keys.RETRY, "1");
    rig.command("shop", Keys.RETRY, "1");

    assertThat(rig.ran()).containsExactly("1/prod:remove", "1/prod:remove");
    assertThat(rig.printed()).containsExactly("StepFailed check 2");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.STEP_FAILED);
  }

  @ParameterizedTest
  @MethodSource("work")
  void aRetryAfterAFailedOnAbortDoesNotInstallTheReleaseAgain(String work) {
    start(work, "");
    rig.fail("prod:revert", 1);
    rig.command("shop", Keys.ABORT, "1");

    rig.command("shop", Keys.RETRY, "1");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:revert");
    assertThat(rig.status("shop").summary()).isEqualTo("prod: aborted");
  }

  @ParameterizedTest
  @MethodSource("work")
  void anOnAbortStaysOwedWhenARetryIsHaltedBeforeItTakesTheStepUp(String work) {
    rig.apply("shop", STEPS + "phase('all', work = [" + work + "), call(start, 'other')])");
    failCheck();
    rig.ran();

    rig.annotate(Release.class, "shop", Map.of(Keys.RETRY, "1", Keys.ABORT, "1/all/other"));
    assertThat(rig.ran()).containsExactly("1/other:revert");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).contains("abort=1");

    rig.command("shop", Keys.ABORT, "1");
    assertThat(rig.ran()).containsExactly("1/prod:revert");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @Test
  void aFailedCleanUpIsGivenUpOnceANewerReleaseHasRunThere() {
    start(DEPLOY, ", on_failure = remove");
    rig.fail("prod:remove", 1);
    failCheck();

    rig.revise("shop");

    assertThat(rig.ran()).containsExactly("1/prod:check", "1/prod:remove", "2/prod:start");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @Test
  void aFailedCleanUpCanBeRunAfterANewerReleaseWasRejectedBeforeItsFirstStep() {
    start(DEPLOY, ", on_failure = remove");
    rig.fail("prod:remove", 1);
    failCheck();
    rig.environment("prod", "{'requiredApprovals': 1}");
    rig.revise("shop");
    rig.command("shop", Keys.REJECT, "2/prod");
    rig.ran();

    rig.command("shop", Keys.RETRY, "1");

    assertThat(rig.ran()).containsExactly("1/prod:remove");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();
  }

  @Test
  void aFailedCleanUpRunsAgainWhileANewerReleaseAwaitsApprovalThere() {
    start(DEPLOY, ", on_failure = remove");
    rig.fail("prod:remove", 1);
    failCheck();
    rig.environment("prod", "{'requiredApprovals': 2}");
    rig.revise("shop");
    rig.commandBy("ann", "shop", Keys.APPROVE, "2/prod");
    rig.ran();

    rig.command("shop", Keys.RETRY, "1");
    assertThat(rig.ran()).containsExactly("1/prod:remove");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).isEmpty();

    rig.commandBy("bob", "shop", Keys.APPROVE, "2/prod");
    assertThat(rig.ran()).containsExactly("2/prod:start");
  }

  /** Release 2's clean-up runs again, and the rollback to release 1 owes its own. */
  private void holdACleanUpAfterAFailedRollback() {
    start(DEPLOY, ", rollback = True");
    rig.pass("10m");
    rig.command("shop", Keys.APPROVE, "1/prod");
    rig.revise("shop");
    rig.fail("prod:revert", 1);
    rig.command("shop", Keys.ABORT, "2");
    failCheck();
    rig.hold("prod:revert");
    rig.command("shop", Keys.RETRY, "2");
  }

  @Test
  void aRollbacksOwedOnAbortRunsBeforeATeardownThatWaitedForAnEarlierCleanUp() {
    holdACleanUpAfterAFailedRollback();
    rig.ran();

    rig.delete(Deployment.class, "shop-prod");
    rig.letGo("prod:revert");

    assertThat(rig.ran()).containsExactly("1/prod:revert");
  }

  @Test
  void aRollbacksOwedOnAbortOutlastsAReleaseThatIsDeclinedDuringAnEarlierCleanUp() {
    holdACleanUpAfterAFailedRollback();
    String deploy = DEPLOY + ", rollback = True)";
    rig.apply("shop", STEPS + "phase('other', work = [" + deploy + "])", it -> it.revision("r3"));
    assertThat(rig.command("shop", Keys.ABORT, "3").accepted()).isTrue();
    rig.letGo("prod:revert");
    assertThat(rig.ran()).endsWith("1/prod:start", "1/prod:check", "2/prod:revert");

    rig.revise("shop");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "4/prod:start");
  }

  @Test
  void aFailedRollbackKeepsItsInputsWhileAnEarlierCleanUpRunsAgain() {
    rig.apply(
        "shop",
        """
        def build():
            return done(outputs = {"image": "v%d" % len(params)})
        def up(image):
            print(image)
        def remove():
            pass
        call(build, "build")
        deploy(environment("prod"), up, inputs = {"image": ref("./call/build#output/image")}, on_failure = remove, rollback = True)
        """,
        spec -> spec.historyLimit(1));
    rig.fail("prod:up", 2);
    rig.fail("prod:remove", 1);
    rig.edit("shop", "{'inputs': {'new': true}}");
    rig.command("shop", Keys.ABORT, "2");
    rig.delete(Release.class, "shop");
    rig.printed();

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.RETRY, "latest"));

    assertThat(rig.printed()).containsExactly("v0");
  }

  @Test
  void aFailedDownIsNotFollowedByOnFailure() {
    rig.apply(
        "shop", STEPS + "deploy(environment('prod'), promote, down = revert, on_failure = remove)");
    rig.fail("prod:revert", 1);

    rig.delete(Deployment.class, "shop-prod");

    assertThat(rig.ran()).containsExactly("1/prod:promote", "1/prod:revert");
  }
}
