package dev.starlane.flow.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.flow.Rig;
import org.junit.jupiter.api.Test;

class EventsTest {
  private static final String DEPLOY =
      """
      def up():
          return wait(finish, "1m")

      def finish():
          pass

      deploy(environment("prod"), up = up, retries = 1)
      """;

  private final Rig rig = new Rig();

  @Test
  void startsAndRetriesAreToldOnceAndStepsAreNot() {
    rig.fail("prod:up", 1);
    rig.apply("shop", DEPLOY);
    rig.pass("2m");

    assertThat(rig.events()).containsOnlyOnce("shop PhaseStarted: release 1 entered phase prod");
    assertThat(rig.events())
        .filteredOn(event -> event.startsWith("shop-prod "))
        .hasSize(3)
        .contains(
            "shop-prod DeployStarted: deploying release 1",
            "shop-prod BackingOff: up of 1/prod/prod failed; retry 1 of 1 at 2030-01-01T00:00:05Z, after: it broke");
  }

  @Test
  void theEndsOfOlderReleasesAndARollbackAreTold() {
    rig.apply("shop", DEPLOY);
    rig.revise("shop");
    rig.revise("shop");
    rig.pass("3m");
    rig.merge(Deployment.class, "shop-prod", "{'spec': {'release': 1}}");

    assertThat(rig.events())
        .containsOnlyOnce(
            "shop Superseded: release 2: prod: superseded by release 3",
            "shop Succeeded: release 1 succeeded",
            "shop Succeeded: release 3 succeeded",
            "shop-prod RollbackStarted: rolling back from release 3 to release 1");
  }

  @Test
  void aFailedReleaseEndsItsStalledConditionWithTheRetryCommand() {
    rig.fail("prod:up", 2);
    rig.apply("shop", DEPLOY);
    rig.pass("1m");

    assertThat(stalled())
        .endsWith(
            "it broke\nTo retry: kubectl annotate -n team slr shop --overwrite starlane.dev/retry=1");
    assertThat(rig.status("shop").summary()).endsWith("it broke");

    rig.apply("shop", "not a package");
    assertThat(stalled()).isNotEmpty().doesNotContain("retry");
  }

  private String stalled() {
    return rig.status("shop").conditions().stream()
        .filter(condition -> condition.type().equals(Condition.STALLED))
        .findFirst()
        .orElseThrow()
        .message();
  }
}
