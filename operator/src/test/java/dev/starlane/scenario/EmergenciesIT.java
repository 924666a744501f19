package dev.starlane.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Cause;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.dsl.PodResource;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** One package through each thing that can go wrong, judged by the pods that ran. */
@Isolated("It kills the operator")
class EmergenciesIT {
  private static final List<String> REGIONS =
      IntStream.range(0, 20).mapToObj("region%d"::formatted).toList();

  private static final String SHOP =
      """
      def start(build):
          return wait(check, "1h" if build.number >= 4 else "1s", soak = True)

      def check(build):
          if build.number == 2:
              host.shell("echo measuring; sleep 600")

      def remove(failure):
          print("after", failure.reason, "in", failure.function)

      def install():
          pass

      phase("canary", work = [deploy(environment("canary"), start, on_failure = remove, rollback = True)])
      phase("production", work = [deploy(environment("region%d" % n), install) for n in range(20)])
      """;

  @AutoClose private final Site site = new Site();
  private final Replicas replicas = new Replicas(site);
  private final People people = People.of(site);
  private final List<String> ran = site.recordSteps();
  private int told;

  @AfterEach
  void leaveOneReplica() {
    replicas.scale(1);
  }

  @Test
  void eachEmergencyEndsSomewhereSafe() {
    release(1);
    site.ends("shop", 1, State.SUCCEEDED);
    assertRan(List.of("1/canary:start", "1/canary:check"), 1);

    aCanarysCheckIsEvicted();
    aReleaseIsRecalledWhileTheOperatorIsKilled();
    aHotfixIsExpeditedPastTheSoak();
    theReleaseIsDeletedInMidCanary();
  }

  private void aCanarysCheckIsEvicted() {
    release(2);
    site.eventually(() -> assertThat(logOf(2, "check")).contains("measuring"));

    assertThat(pod(2, "check").evict()).isTrue();

    assertThat(site.ends("shop", 2, State.FAILED).reason()).isEqualTo(Reasons.STEP_LOST);
    awaitRollback("canary", 1);
    assertThat(logOf(2, "remove")).contains("after StepLost in check");
    assertRan(
        List.of(
            "2/canary:start",
            "2/canary:check",
            "2/canary:remove",
            "1/canary:start",
            "1/canary:check"),
        0);
  }

  private void aReleaseIsRecalledWhileTheOperatorIsKilled() {
    release(3);
    site.ends("shop", 3, State.SUCCEEDED);
    assertRan(List.of("3/canary:start", "3/canary:check"), 3);

    Pod leader = replicas.leader();
    people.ok("ann", "annotate slr/shop starlane.dev/recall=3 starlane.dev/reason=corrupts");
    replicas.kill(leader);
    site.until(ran::size, count -> count > told);
    replicas.kill(replicas.leader());

    awaitRollback("canary", 1);
    REGIONS.forEach(region -> awaitRollback(region, 1));
    assertRan(List.of("1/canary:start", "1/canary:check"), 1);
    assertThat(site.ends("shop", 3, State.ABORTED).message())
        .isEqualTo("release 3 was recalled by ann: corrupts");
    people.ok("author", "annotate slr/shop starlane.dev/retry=3");
    assertThat(site.answers("shop", 2).get(0).accepted()).isFalse();
    site.until(() -> site.status("shop").source().recalled(), number -> number == 3);
    people.refused("author", "annotate slr/shop starlane.dev/force=now", "was recalled");
    people.ok("ann", "annotate --dry-run=server slr/shop starlane.dev/force=now");
  }

  private void aHotfixIsExpeditedPastTheSoak() {
    release(4);
    awaitSoak(4);

    people.ok("ann", "annotate slr/shop starlane.dev/expedite=4 starlane.dev/reason=outage");

    site.ends("shop", 4, State.SUCCEEDED);
    assertRan(List.of("4/canary:start", "4/canary:check"), 4);
  }

  private void theReleaseIsDeletedInMidCanary() {
    release(5);
    awaitSoak(5);

    people.ok("author", "delete slr/shop --timeout=180s");

    assertThat(site.deployment("shop", "canary").state()).isEqualTo(State.SUCCEEDED);
    awaitRollback("canary", 4);
    assertRan(List.of("5/canary:start", "5/canary:remove", "4/canary:start", "4/canary:check"), 0);
    assertThat(REGIONS).allMatch(region -> site.deployment("shop", region).release() == 4);
  }

  private void release(int number) {
    site.apply("shop", SHOP, spec -> spec.revision("r" + number));
  }

  private void awaitSoak(int number) {
    site.until(
        () -> site.status("shop"), it -> it.number() == number && it.state() == State.WAITING);
  }

  private void awaitRollback(String environment, int target) {
    site.until(
        () -> site.deployment("shop", environment),
        it ->
            it.current().cause() == Cause.ROLLBACK
                && it.state() == State.SUCCEEDED
                && it.release() == target);
  }

  /**
   * Checks every pod since the last call.
   *
   * @param installed the release that each region got, or 0 for none
   */
  private void assertRan(List<String> inCanary, int installed) {
    List<String> inRegions =
        installed == 0
            ? List.of()
            : REGIONS.stream().map(region -> installed + "/" + region + ":install").toList();
    site.until(ran::size, count -> count >= told + inCanary.size() + inRegions.size());
    List<String> since = ran.stream().skip(told).toList();
    told += since.size();
    assertThat(since).filteredOn(it -> it.contains("/canary:")).isEqualTo(inCanary);
    assertThat(since)
        .filteredOn(it -> !it.contains("/canary:"))
        .containsExactlyInAnyOrderElementsOf(inRegions);
  }

  /** Empty until the pod's container has started. */
  private String logOf(int release, String function) {
    PodResource pod = pod(release, function);
    return pod.require().getStatus().getPhase().equals("Pending") ? "" : pod.getLog();
  }

  private PodResource pod(int release, String function) {
    Pod found =
        site.until(
                () ->
                    site.pods("shop").stream()
                        .filter(it -> Site.stepOf(it).equals(release + "/canary:" + function))
                        .findFirst(),
                Optional::isPresent)
            .orElseThrow();
    return site.client.pods().resource(found);
  }
}
