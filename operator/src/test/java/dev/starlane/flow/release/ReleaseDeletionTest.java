package dev.starlane.flow.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Names;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.controller.pass.OperatorSettings;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.flow.Rig;
import dev.starlane.flow.rollback.PastRollouts;
import dev.starlane.memory.MemoryOperator;
import dev.starlane.sdk.Planner;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReleaseDeletionTest {
  private static final String STEPS =
      """
      def start(size = 0):
          return wait(promote, "1h", on_abort = revert)
      def promote():
          pass
      def revert():
          pass
      def remove():
          pass
      """;
  private static final String CALL = "call(start, 'prod', on_failure = remove)\n";
  private static final String DEPLOY =
      "deploy(environment('prod'), start, down = promote, on_failure = remove)\n";

  private final Rig rig = new Rig();

  private void start(String work) {
    rig.apply("shop", STEPS + work + "call(promote, 'later')");
    rig.ran();
  }

  @ParameterizedTest
  @ValueSource(strings = {CALL, DEPLOY})
  void unfinishedWorkIsAbortedAndCleanedUpEvenWhenSuspended(String work) {
    start(work);
    rig.edit("shop", "{'suspend': true}");
    rig.pass("2h");
    rig.hold("prod:remove");

    rig.delete(Release.class, "shop");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.DELETING);
    assertThat(rig.command("shop", Keys.FORCE, "now").accepted()).isFalse();
    rig.letGo("prod:remove");
    rig.pass("1d");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:remove");
    assertThat(rig.server.all(Release.class)).isEmpty();
    assertThat(rig.server.all(Phase.class)).isEmpty();
  }

  @Test
  void aDeployThatHadNotBegunNeverDoes() {
    rig.environment("prod", "{'frozen': 'yes'}");
    start(DEPLOY);

    rig.delete(Release.class, "shop");
    rig.environment("prod", "{'frozen': null}");

    assertThat(rig.ran()).isEmpty();
  }

  @Test
  void aCascadeThatTheSuspensionHeldDoesNotStart() {
    start(
        "deploy(environment('prod'), start, inputs = {'size': input(ref('./@/custom/size'), default = 0)})\n");
    rig.pass("1h");
    rig.edit("shop", "{'suspend': true, 'custom': {'size': 1}}");
    rig.ran();

    rig.delete(Release.class, "shop");
    rig.pass("1d");

    assertThat(rig.ran()).isEmpty();
  }

  @Test
  void aDeployWithRollbackGoesBack() {
    start("deploy(environment('prod'), start if params else promote, rollback = True)\n");
    rig.edit("shop", "{'inputs': {'slow': true}}");

    rig.delete(Release.class, "shop");

    assertThat(rig.ran()).containsExactly("2/prod:start", "2/prod:revert", "1/prod:promote");
  }

  @ParameterizedTest
  @ValueSource(strings = {"call(start, 'prod')\n", "deploy(environment('prod'), start)\n"})
  void anOwedOnAbortIsRun(String work) {
    start(work);
    rig.fail("prod:promote", 1);
    rig.pass("1h");

    rig.delete(Release.class, "shop");

    assertThat(rig.ran()).containsExactly("1/prod:promote", "1/prod:revert");
    assertThat(rig.server.all(Release.class)).isEmpty();
  }

  @Test
  void anOwedOnAbortThatCouldUndoANewerReleaseIsOnlyReported() {
    start("call(start, 'prod')\n");
    rig.fail("prod:promote", 1);
    rig.pass("1h");
    rig.revise("shop");
    rig.pass("1h");
    rig.ran();
    rig.revise("shop");

    rig.delete(Release.class, "shop");

    assertThat(rig.ran()).containsExactly("3/prod:start", "3/prod:revert");
    assertThat(rig.server.all(Release.class)).isEmpty();
    assertThat(rig.events()).anyMatch(it -> it.contains("before these had cleaned up: release 1"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReleaseAtRestGoesAtOnceAndReportsWhatItOwes(boolean cleanUpFailed) {
    start("call(start, 'prod')\n");
    if (cleanUpFailed) {
      rig.fail("prod:revert", 1);
      rig.command("shop", Keys.ABORT, "1");
    } else {
      rig.fail("prod:promote", 1);
      rig.pass("1h");
      rig.revise("shop");
      rig.pass("1h");
    }
    rig.ran();

    rig.delete(Release.class, "shop");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.server.all(Release.class)).isEmpty();
    assertThat(rig.events()).anyMatch(it -> it.contains("before these had cleaned up: release 1"));
  }

  @Test
  void theRetryThatItOffersForAFailedCleanUpIsTakenDuringTheDeletion() {
    start("phase('both', work = [call(start, 'a'), call(start, 'b')])\n");
    rig.fail("a:revert", 1);
    rig.hold("b:revert");
    rig.delete(Release.class, "shop");
    assertThat(rig.condition("shop", Condition.CLEANUP_OWED)).contains("retry=1");
    rig.ran();

    assertThat(rig.command("shop", Keys.RETRY, "1").accepted()).isTrue();

    assertThat(rig.ran()).containsExactly("1/a:revert");
  }

  @Test
  void aStatusThatCannotBeStoredDoesNotHoldItPastTheDeadline() {
    start(CALL);
    rig.refuseStatuses("a webhook says no");
    rig.delete(Release.class, "shop");
    assertThat(rig.server.all(Release.class)).hasSize(1);

    rig.pass("11m");

    assertThat(rig.server.all(Release.class)).isEmpty();
  }

  @Test
  void aPhaseThatTheDeletionHasOrphanedStillCleansUp() {
    start(CALL);

    rig.server.delete(rig.get(Release.class, "shop"));
    rig.merge(
        Phase.class, Names.phase("shop", 1, "prod"), "{'metadata': {'ownerReferences': null}}");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:remove");
    assertThat(rig.server.all(Release.class)).isEmpty();
  }

  @Test
  void aPhaseWhoseCleanUpFailsStaysUntilItsReleaseHasReportedThat() {
    start("call(start, 'prod')\n");
    rig.fail("prod:revert", 1);

    rig.server.delete(rig.get(Release.class, "shop"));
    rig.delete(Phase.class, Names.phase("shop", 1, "prod"));
    rig.pass("10s");

    assertThat(rig.server.all(Phase.class)).isEmpty();
    assertThat(rig.events()).anyMatch(it -> it.contains("before these had cleaned up: release 1"));
  }

  @Test
  void aDeploysOwedOnAbortIsRunWhenThePhaseIsDeletedWithItsRelease() {
    start("deploy(environment('prod'), start)\n");
    rig.fail("prod:promote", 1);
    rig.pass("1h");

    rig.server.delete(rig.get(Release.class, "shop"));
    rig.delete(Phase.class, Names.phase("shop", 1, "prod"));

    assertThat(rig.ran()).containsExactly("1/prod:promote", "1/prod:revert");
    assertThat(rig.server.all(Release.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOrphanOrTheDeadlineLetsItGoAndWhatIsOwedIsReported(boolean orphan) {
    start(CALL);
    rig.hold("prod:revert");
    rig.delete(Release.class, "shop");
    rig.pass("9m");
    assertThat(rig.server.all(Release.class)).hasSize(1);

    if (orphan) {
      rig.annotate(Release.class, "shop", Map.of(Keys.ORPHAN, "true"));
    } else {
      rig.pass("1m");
    }

    assertThat(rig.server.all(Release.class)).isEmpty();
    assertThat(rig.server.all(Phase.class)).isEmpty();
    assertThat(rig.events())
        .anyMatch(
            event ->
                event.startsWith(
                    "shop CleanupOwed: deleted before these had cleaned up: release 1"));
  }

  @Test
  void aPhaseThatIsCutShortAtTheDeadlineIsNotToldAsCleanedUp() {
    start(CALL);
    rig.hold("prod:revert");
    rig.delete(Release.class, "shop");
    rig.delete(Phase.class, Names.phase("shop", 1, "prod"));

    rig.pass("10m");

    assertThat(rig.server.all(Release.class)).isEmpty();
    assertThat(rig.events())
        .anyMatch(event -> event.startsWith("shop CleanupOwed: "))
        .noneMatch(event -> event.contains("aborted and cleaned up"));
  }

  @Test
  void aPhaseWaitsAsLongAsItsDeletedReleaseDoes() {
    start(CALL);
    rig.hold("prod:revert");
    rig.delete(Phase.class, Names.phase("shop", 1, "prod"));
    rig.pass("5m");
    rig.delete(Release.class, "shop");

    rig.pass("9m");
    rig.letGo("prod:revert");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:remove");
    assertThat(rig.server.all(Release.class)).isEmpty();
  }

  @Test
  void whatWasReportedAsOwedIsNotTakenBackIfTheFinalizerIsSlowToGo() {
    start(CALL);
    rig.hold("prod:revert");
    String held = "{'metadata': {'finalizers': ['%s', 'other.dev/hold']}}".formatted(Keys.CLEANUP);
    rig.merge(Release.class, "shop", held);
    rig.delete(Release.class, "shop");
    rig.delete(Phase.class, Names.phase("shop", 1, "prod"));
    rig.pass("11m");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.CLEANUP_OWED);

    // As if the write that takes it off had failed twice, while the Phase went.
    rig.merge(Release.class, "shop", held);
    rig.merge(Release.class, "shop", held);

    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.CLEANUP_OWED);
    assertThat(rig.get(Release.class, "shop").getFinalizers()).containsExactly("other.dev/hold");
  }

  @Test
  void anOperatorThatHasYetToHearOfThePhaseStillWaitsForItsCleanUp() {
    OperatorSettings settings = OperatorSettings.forCluster("starlane", Set.of(), rig.cluster::now);
    try (MemoryOperator behind =
        new MemoryOperator(rig.server, rig.cluster.node(), settings, Planner::plan, it -> it)) {
      start(CALL);
      rig.server.delete(rig.get(Release.class, "shop"));
      rig.server.delete(rig.get(Phase.class, Names.phase("shop", 1, "prod")));

      behind.store().deliver(Release.class, Integer.MAX_VALUE);
      behind.pass(ResourceKey.of(rig.get(Release.class, "shop")));
    }
    assertThat(rig.server.all(Release.class)).hasSize(1);
    rig.settle();

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:remove");
  }

  @Test
  void aDeploymentCleansUpByItselfWhenItsReleaseVanishes() {
    start(DEPLOY);
    rig.annotate(Release.class, "shop", Map.of(Keys.ORPHAN, "true"));

    rig.delete(Release.class, "shop");
    rig.pass("1d");

    assertThat(rig.ran()).containsExactly("1/prod:revert", "1/prod:remove");
  }

  @Test
  void aDeployThatIsRetriedAfterItsReleaseHasGoneRuns() {
    start(DEPLOY);
    rig.delete(Release.class, "shop");
    rig.ran();

    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.RETRY, "latest"));
    rig.pass("1h");

    assertThat(rig.ran()).containsExactly("1/prod:start", "1/prod:promote");
  }

  @Test
  void aDeployStillCountsAsHavingRunWhenItsRetryNeverBegins() {
    start("deploy(environment('prod'), start if params else promote)\n");
    rig.edit("shop", "{'inputs': {'slow': true}}");
    rig.delete(Release.class, "shop");
    rig.environment("prod", "{'frozen': 'yes'}");
    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.RETRY, "latest"));
    rig.annotate(Deployment.class, "shop-prod", Map.of(Keys.ABORT, "true"));

    assertThat(rig.ran()).containsExactly("2/prod:start", "2/prod:revert");
    assertThat(new PastRollouts(rig.deployment("shop-prod")).lastRun())
        .hasValueSatisfying(it -> assertThat(it.request().release()).isEqualTo(2));
  }

  @Test
  void aReleaseWithNothingUnderWayHasNoFinalizerAndSoNeedsNoOperatorToGo() {
    start(CALL);
    assertThat(rig.get(Release.class, "shop").getFinalizers()).containsExactly(Keys.CLEANUP);

    rig.pass("1h");

    assertThat(rig.server.all(HasMetadata.class)).allMatch(it -> it.getFinalizers().isEmpty());
  }
}
