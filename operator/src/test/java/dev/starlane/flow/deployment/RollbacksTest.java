package dev.starlane.flow.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.flow.Rig;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RollbacksTest {
  private static final String SHOP =
      """
      def up(environment):
          return wait(finish, "1h") if environment.name == params.get("slow") else None
      def finish():
          pass
      [phase(e.name, approval = params.get("gate"), work = [deploy(e, up)]) for e in environments()]
      """;

  private final Rig rig = new Rig();

  private void releases(int count) {
    rig.environment("eu", "{}");
    rig.apply("shop", SHOP);
    while (rig.status("shop").number() < count) {
      rig.revise("shop");
    }
    rig.ran();
  }

  private Optional<Integer> defaultTarget() {
    return Rollbacks.defaultTarget(rig.get(Deployment.class, "shop-eu"));
  }

  @Test
  void theDefaultTargetPassesOverWhatWasRolledBack() {
    releases(3);
    rig.rollBack("shop-eu", 2);
    rig.revise("shop");
    assertThat(defaultTarget()).hasValue(2);

    rig.rollBack("shop-eu", 2);
    assertThat(defaultTarget()).hasValue(1);
  }

  @Test
  void theDefaultTargetPassesOverAReleaseWhoseRollbackFailed() {
    releases(2);
    rig.fail("eu:up", 1);
    rig.rollBack("shop-eu", 1);
    rig.revise("shop");

    assertThat(defaultTarget()).hasValue(1);
  }

  @Test
  void aReleaseThatAnApproverPutBackIsATargetAgain() {
    releases(2);
    rig.rollBack("shop-eu", 1);
    rig.rollBack("shop-eu", 2);
    rig.revise("shop");

    assertThat(defaultTarget()).hasValue(2);
  }

  @Test
  void asManyTargetsAreKeptAsTheHistoryLimitSays() {
    releases(1);
    rig.edit("shop", "{'historyLimit': 25}");
    while (rig.status("shop").number() < 30) {
      rig.revise("shop");
    }

    assertThat(rig.rollBack("shop-eu", 4).accepted()).isFalse();
    assertThat(rig.rollBack("shop-eu", 5).accepted()).isTrue();
  }

  @Test
  void aReleaseThatWasRolledBackSaysSo() {
    releases(2);

    rig.rollBack("shop-eu", 1);

    assertThat(rig.status("shop").summary())
        .isEqualTo("release 2 succeeded; eu: rolled back to release 1");
    assertThat(rig.condition("shop", Condition.DIVERGED)).isEqualTo("eu: rolled back to release 1");
  }

  @Test
  void aRollbackAwayFromAReleaseThatGoesOnOffersARecall() {
    rig.environment("us", "{}");
    releases(1);
    rig.edit("shop", "{'inputs': {'slow': 'us'}}");

    assertThat(rig.rollBack("shop-eu", 1).message())
        .contains("Release 2 is still under way")
        .endsWith("starlane.dev/recall=2");
    assertThat(rig.condition("shop", Condition.DIVERGED)).endsWith("starlane.dev/recall=2");
  }

  @Test
  void aRollbackThatWaitsForAStepSaysSoAndHowToFreeIt() {
    releases(1);
    rig.hold("eu:up");
    rig.revise("shop");

    rig.rollBack("shop-eu", 1);

    assertThat(rig.deployment("shop-eu").summary())
        .isEqualTo("release 2: running up; a rollback to release 1 waits for a step to end");
    assertThat(rig.deployment("shop-eu").conditions().get(0).message())
        .endsWith("slr shop --overwrite starlane.dev/abort=2/eu/eu");
    assertThat(rig.status("shop").summary()).contains("a rollback to release 1 waits");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRollbackVoidsTheApprovalsSoThatARetryCannotUndoIt(boolean ofEnvironment) {
    releases(1);
    rig.environment("eu", ofEnvironment ? "{'requiredApprovals': 1}" : "{}");
    rig.edit(
        "shop",
        ofEnvironment ? "{'inputs': {'slow': 'eu'}}" : "{'inputs': {'slow': 'eu', 'gate': 'Go?'}}");
    rig.commandBy("ann", "shop", Keys.APPROVE, "2/eu");
    rig.rollBack("shop-eu", 1);
    assertThat(rig.ran()).containsExactly("2/eu:up", "1/eu:up");

    rig.command("shop", Keys.RETRY, "2");
    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").summary())
        .contains("release 2 was rolled back in eu, so it needs a fresh approval");

    rig.commandBy("ann", "shop", Keys.APPROVE, "2/eu");
    assertThat(rig.ran()).containsExactly("2/eu:up");
  }

  @Test
  void aRollbackAlsoVoidsTheApprovalOfACustomInput() {
    rig.apply(
        "shop",
        """
 def up(ok):
     return wait(finish, "1h") if params else None
 def finish():
     pass
 deploy(environment("eu"), up, inputs = {"ok": ref("./custom/ok")})
 """);
    rig.command("shop", Keys.APPROVE, "1/eu");
    rig.edit("shop", "{'inputs': {'slow': true}}");
    rig.command("shop", Keys.APPROVE, "2/eu");
    rig.rollBack("shop-eu", 1);
    rig.ran();

    rig.command("shop", Keys.RETRY, "2");
    assertThat(rig.ran()).isEmpty();

    rig.command("shop", Keys.APPROVE, "2/eu");
    assertThat(rig.ran()).containsExactly("2/eu:up");
  }

  @Test
  void aTeardownDoesNotBringVoidedApprovalsBack() {
    releases(1);
    rig.environment("eu", "{'requiredApprovals': 1}");
    rig.edit("shop", "{'inputs': {'slow': 'eu'}}");
    rig.command("shop", Keys.APPROVE, "2/eu");
    rig.rollBack("shop-eu", 1);
    rig.delete(Deployment.class, "shop-eu");
    rig.ran();

    rig.command("shop", Keys.RETRY, "2");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").summary()).contains("needs a fresh approval");
  }

  @Test
  void aRetryDoesNotCancelARollbackThatASuspensionHolds() {
    releases(1);
    rig.environment("eu", "{'requiredApprovals': 1}");
    rig.revise("shop");
    rig.fail("eu:up", 1);
    rig.command("shop", Keys.APPROVE, "2/eu");
    rig.edit("shop", "{'suspend': true}");
    rig.rollBack("shop-eu", 1);
    rig.ran();

    rig.command("shop", Keys.RETRY, "2");
    rig.edit("shop", "{'suspend': false}");

    assertThat(rig.ran()).containsExactly("1/eu:up");
  }

  @Test
  void aNewEnvironmentGetsAReleaseThatWasRolledBackOnlyAfterAFreshApproval() {
    releases(2);
    rig.rollBack("shop-eu", 1);
    rig.ran();

    rig.environment("us", "{}");
    assertThat(rig.ran()).isEmpty();

    rig.command("shop", Keys.APPROVE, "2/us/us");
    assertThat(rig.ran()).containsExactly("2/us:up");
  }

  @Test
  void aDeploymentThatNoPlanOrNoReleaseCoversSaysSo() {
    rig.environment("us", "{}");
    releases(1);
    rig.delete(Environment.class, "us");

    rig.revise("shop");
    assertThat(rig.deployment("shop-us").summary())
        .isEqualTo("release 1 is deployed, but release 2 does not deploy here");
    assertThat(rig.deployment("shop-eu").reason()).isEqualTo(Reasons.SUCCEEDED);
    assertThat(rig.condition("shop", Condition.DIVERGED))
        .isEqualTo("us: is no longer in the plan, and has release 1");

    rig.delete(Release.class, "shop");
    assertThat(rig.deployment("shop-eu").summary())
        .isEqualTo("release 2 is deployed, but its Release is gone");
    assertThat(rig.deployment("shop-eu").reason()).isEqualTo(Reasons.LEFT_OVER);
  }
}
