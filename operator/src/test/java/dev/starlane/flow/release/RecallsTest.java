package dev.starlane.flow.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.CommandRecord;
import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.flow.Rig;
import dev.starlane.flow.deployment.Rollbacks;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecallsTest {
  private static final String SHOP =
      """
      def up(environment, size):
          return wait(finish, "1h", on_abort = revert) if environment.name == params.get("slow") else None
      def finish():
          pass
      def revert():
          pass
      [deploy(e, up, inputs = {"size": input(ref("./@/custom/size"), default = 0)}) for e in environments()]
      """;

  private final Rig rig = new Rig();

  @BeforeEach
  void releaseOnce() {
    Stream.of("a", "b", "c").forEach(name -> rig.environment(name, "{}"));
    rig.apply("shop", SHOP, spec -> spec.revision("r1"));
    rig.ran();
  }

  private CommandRecord recall(int number) {
    rig.ran();
    return rig.commandBy("ann", "shop", Keys.RECALL, "" + number);
  }

  @Test
  void aRecallAbortsWhatIsLeftAndRollsBackWhereverTheReleaseRan() {
    rig.edit("shop", "{'inputs': {'slow': 'b'}}");
    rig.edit("shop", "{'suspend': true}");

    assertThat(recall(2).message()).isEqualTo("recalled release 2; rolling back a, b");
    rig.pass("1d");

    assertThat(rig.ran()).containsExactlyInAnyOrder("1/a:up", "2/b:revert", "1/b:up");
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.RECALLED);
    assertThat(rig.status("shop").summary())
        .isEqualTo(
            "release 2 was recalled by ann; a, b: rolled back to release 1; c: has release 1");
  }

  @Test
  void environmentsWithNothingToGoBackToAreNamedAndDoNotCascade() {
    assertThat(recall(1).message()).endsWith("it stays, with nothing to go back to, in a, b, c");
    rig.edit("shop", "{'custom': {'size': 2}}");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.condition("shop", Condition.DIVERGED))
        .isEqualTo("a, b, c: still has recalled release 1, with nothing to go back to");
  }

  @Test
  void anEnvironmentWhereANewerReleaseHasRunIsLeftAlone() {
    rig.revise("shop");
    rig.environment("c", "{'requiredApprovals': 2}");
    rig.revise("shop");
    rig.annotate(
        Deployment.class, "shop-c", Map.of(Keys.APPROVE, "true", Keys.REQUESTED_BY, "bob"));

    recall(2);
    assertThat(rig.ran()).containsExactly("1/c:up");
    assertThat(rig.status("shop").gates())
        .extracting(Gate::approvedBy)
        .containsExactly(List.of("bob"));

    rig.commandBy("ann", "shop", Keys.APPROVE, "3/c");
    assertThat(rig.ran()).containsExactly("3/c:up");
    assertThat(Rollbacks.defaultTarget(rig.get(Deployment.class, "shop-a"))).hasValue(1);
  }

  @Test
  void aRollbackOnItsWayToTheRecalledReleaseGoesFurtherBack() {
    rig.edit("shop", "{'inputs': {'slow': 'c'}}");
    rig.pass("1h");
    rig.edit("shop", "{'inputs': null}");
    rig.rollBack("shop-c", 2);

    recall(2);

    assertThat(rig.ran()).containsExactly("2/c:revert", "1/c:up");
  }

  @Test
  void anotherReleaseOfTheSameRevisionIsNamed() {
    rig.command("shop", Keys.FORCE, "again");

    assertThat(recall(2).message())
        .endsWith("not recalled, though with the same revision and inputs: release 1");
  }

  @Test
  void noRetryOrCatchUpBringsItBack() {
    rig.revise("shop");
    recall(2);
    rig.ran();

    assertThat(rig.command("shop", Keys.RETRY, "2").message()).contains("was recalled");
    rig.environment("d", "{}");

    assertThat(rig.ran()).containsExactly("1/d:up");
  }

  @Test
  void anApproverCanNameItInARollbackAndRecallItAgain() {
    rig.revise("shop");
    recall(2);
    rig.ran();

    assertThat(rig.rollBack("shop-a", 2).message()).endsWith("although it was recalled");
    rig.cluster.restartOperator();
    rig.pass("1h");
    assertThat(rig.ran()).containsExactly("2/a:up");

    recall(2);
    assertThat(rig.ran()).containsExactly("1/a:up");
  }

  @Test
  void theSameRevisionStartsNoReleaseUntilItIsForcedEvenInAReleaseMadeAgain() {
    rig.revise("shop");
    recall(2);
    rig.delete(Release.class, "shop");
    rig.ran();

    rig.apply("shop", SHOP, spec -> spec.revision("r2"));
    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").summary())
        .startsWith("revision r2, with these inputs, was recalled as release 2");
    assertThat(rig.status("shop").source().recalled()).isEqualTo(2);

    rig.command("shop", Keys.FORCE, "now");
    assertThat(rig.ran()).containsExactly("3/a:up", "3/b:up", "3/c:up");
    assertThat(rig.status("shop").source().recalled()).isZero();
  }

  @Test
  void aRecalledNumberIsNotUsedAgainOnceTheDeploymentsThatKnewItHaveGone() {
    recall(1);
    rig.delete(Release.class, "shop");
    rig.apply("shop", SHOP, spec -> spec.revision("r1"));
    assertThat(recall(1).accepted()).isTrue();
    Stream.of("a", "b", "c").forEach(name -> rig.delete(Deployment.class, "shop-" + name));

    rig.edit("shop", "{'revision': 'fixed'}");

    assertThat(rig.ran()).containsExactly("2/a:up", "2/b:up", "2/c:up");
  }

  @Test
  void aForceThatComesWithAChangeBackToARecalledRevisionReleasesNothing() {
    rig.revise("shop");
    recall(2);
    rig.revise("shop");
    rig.ran();

    rig.merge(
        Release.class,
        "shop",
        "{'spec': {'revision': 'r2'}, 'metadata': {'annotations': {'starlane.dev/force': 'now'}}}");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").reason()).isEqualTo(Reasons.RECALLED);
  }

  @Test
  void aReleaseThatHasLeftTheHistoryCanBeRecalledWhileADeploymentKnowsIt() {
    rig.edit("shop", "{'historyLimit': 1}");
    rig.revise("shop");
    rig.revise("shop");
    rig.rollBack("shop-a", 2);
    assertThat(rig.status("shop").release(2)).isEmpty();

    recall(2);

    assertThat(rig.ran()).containsExactly("1/a:up");
  }

  @Test
  void aRevisionThatWasRecalledAfterItLeftTheHistoryStartsNoRelease() {
    rig.edit("shop", "{'historyLimit': 1, 'revision': 'r2'}");
    assertThat(rig.status("shop").release(1)).isEmpty();
    recall(1);

    rig.edit("shop", "{'revision': 'r1'}");

    assertThat(rig.ran()).isEmpty();
    assertThat(rig.status("shop").summary()).contains("was recalled as release 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "9 | there is no release 9 on record; the latest is 1",
        "latest | recall takes a release's number; the latest is 1"
      })
  void aRecallOfNoKnownReleaseIsRefusedAndChangesNothing(String value, String cause) {
    assertThat(rig.command("shop", Keys.RECALL, value).message()).isEqualTo(cause);
    assertThat(rig.status("shop").recalls()).isEmpty();
  }
}
