package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cli.Ended;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How an author tests a release that goes wrong. */
class TestingFailuresTest {
  private static final String EFFECTS =
      """
      def up():
          shell("make", continue_on_error = True)
          http.get("http://shop.test/", continue_on_error = True)
          kube.get("v1", "Pod", "p")
          shell("finish")
      def clean(failure):
          shell("clean %s %s" % (failure.reason, failure.function))
      deploy(environment("prod"), up, on_failure = clean, timeout = "10m", retries = params.get("retries", 0))
      """;

  private static final String SOAKING =
      """
      def up(build):
          shell("install %s by %s" % (build.revision, build.cause))
          return wait(verify, "1h", soak = True, on_abort = undo)
      def verify(): pass
      def undo(): pass
      def clean(): pass
      phase("live", rollback = params.get("together", False), work = [
          deploy(environment("prod"), up, on_failure = clean if params.get("clean") else None, rollback = params.get("rollback", False)),
      ])
      """;

  @TempDir Path folder;

  private Ended run(String release, String body) throws IOException {
    Files.writeString(folder.resolve("release.ocu.star"), release);
    Files.writeString(
        folder.resolve("a_test.star"),
        "def test_it(t):\n" + ("t.shell('*')\nt.http('*')\nt.kube('*')\n" + body).indent(4));
    return Ended.of(List.of("test", folder.toString()));
  }

  private void passes(String release, String body) throws IOException {
    assertThat(run(release, body).expect(0).out()).contains("1 passed");
  }

  @ParameterizedTest
  @CsvSource({"shell, make, 1", "http, GET *, 2", "kube, get *, 3", "step, prod:up, 0"})
  void eachMishapStopsTheStepThereWithItsRealReason(String rule, String pattern, int effects)
      throws IOException {
    passes(
        EFFECTS,
        """
        for mishap, reason in [(t.time_out(), "StepTimedOut"), (t.lose_pod(), "StepLost"), (t.hang(), "Aborted")]:
            t.%s("%s", mishap)
            r = t.release()
            if reason == "Aborted":
                t.equal(r.state, "Running")
                r.abort()
            t.equal(r.work("prod").reason, reason)
            t.equal(r.effects[%d:], ["clean " + reason + " up"])
        t.equal(t.elapsed, "0s")
        """
            .formatted(rule, pattern, effects));
  }

  @Test
  void aHangingStepTimesOutExactlyAtItsTimeout() throws IOException {
    passes(
        EFFECTS,
        """
        t.shell("make", lambda call: t.hang())
        r = t.release()
        t.advance()
        t.advance("9m59s")
        t.equal(r.state, "Running")
        t.advance("1s")
        t.equal(r.work("prod").reason, "StepTimedOut")
        t.contains(r.message, "time limit of 10m")
        t.equal(r.steps, ["prod:up", "prod:clean"])
        """);
  }

  @Test
  void retriesFollowAMishapAndNeedNoCleanUp() throws IOException {
    passes(
        EFFECTS,
        """
        rule = t.step("*:up", t.lose_pod(), t.time_out(), t.error("broken"), None)
        r = t.release({"retries": 3})
        t.advance()
        t.equal(r.state, "Succeeded")
        t.equal(r.steps, ["prod:up"] * 4)
        t.equal((rule.calls[0].work, rule.calls[0].function), ("prod", "up"))
        """);
  }

  @Test
  void aCleanUpShowsWhileItRunsAndWhenItHasFailed() throws IOException {
    passes(
        EFFECTS,
        """
        t.step("prod:up", t.error("broken"))
        t.step("prod:clean", t.hang(), None)
        r = t.release()
        t.equal(r.work("prod").cleanup, "Running")
        t.advance("10m")
        t.equal((r.work("prod").reason, r.work("prod").cleanup), ("CleanupFailed", "Failed"))
        r.retry()
        t.equal(r.steps, ["prod:up", "prod:clean", "prod:clean"])
        t.equal(r.work("prod").cleanup, None)
        """);
  }

  @Test
  void anOwedOnAbortShowsUntilAnAbortRunsIt() throws IOException {
    passes(
        SOAKING,
        """
        t.step("prod:verify", t.lose_pod())
        r = t.release()
        t.advance()
        t.equal(r.work("prod").cleanup, "Owed")
        r.abort()
        t.equal(r.steps[-1], "prod:undo")
        t.equal(r.work("prod").cleanup, None)
        """);
  }

  @Test
  void stepsAndEffectsKeepTheirOrderAcrossReleases() throws IOException {
    passes(
        SOAKING,
        """
        t.equal((t.steps, t.effects), ([], []))
        first = t.release()
        t.advance()
        t.release({"clean": True, "rollback": True}).abort()
        t.equal(t.steps[2:], ["2/prod:up", "2/prod:undo", "2/prod:clean", "1/prod:up", "1/prod:verify"])
        t.equal(t.effects, ["install rev1 by release", "install rev2 by release", "install rev1 by rollback"])
        t.equal(first.steps, ["prod:up", "prod:verify"] * 2)
        """);
  }

  @Test
  void aWaitIsSkippedAndAReleaseExpedited() throws IOException {
    passes(
        SOAKING,
        """
        for hurry in [lambda r: r.skip(), lambda r: r.skip("live/prod", "ann", "seen enough"), lambda r: r.expedite("outage")]:
            r = t.release()
            t.equal(r.state, "Waiting")
            hurry(r)
            t.equal(r.state, "Succeeded")
        t.equal(t.elapsed, "0s")
        t.fails(r.skip, "refused")
        t.fails(lambda: t.release().expedite(""), "reason")
        """);
  }

  @Test
  void aRollbackWithNoTargetPassesOverWhatWasRecalled() throws IOException {
    passes(
        SOAKING,
        """
        t.release().skip()
        t.fails(lambda: t.rollback("prod"), "nothing to go back to")
        bad = t.release()
        bad.skip()
        bad.recall(by = "ann", reason = "leaks")
        t.equal(t.deployed("prod").release, 1)
        t.release().skip()
        t.rollback("prod")
        t.equal(t.deployed("prod").release, 1)
        t.rollback("prod", to = bad)
        t.equal(t.deployed("prod").release, 2)
        """);
  }

  @Test
  void aPlanShowsCleanUpsAndRollbacks() throws IOException {
    passes(
        SOAKING,
        """
        def shown(inputs):
            live = t.plan(inputs)["live"]
            return (live.rollback, live.work["prod"].rollback, live.work["prod"].on_failure)
        t.equal(shown({}), (False, False, None))
        t.equal(shown({"together": True}), (True, False, None))
        t.equal(shown({"clean": True, "rollback": True}), (False, True, "clean"))
        """);
  }

  @Test
  void anAnswerThatNoStepCanTakeFailsTheTestAtItsRule() throws IOException {
    assertThat(run(EFFECTS, "t.step('*', 1)\nt.release()").expect(1).out())
        .contains("a_test.star:5:", "an answer of t.step is", "but got int");
  }
}
