package dev.starlane.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Condition;
import dev.starlane.api.Environment;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The rules that stand between a release and an environment, used with kubectl and real roles. */
@Execution(ExecutionMode.CONCURRENT)
class SafeguardsIT {
  private static final String EVERYWHERE =
      """
      def install():
          pass

      phase("production", work = [deploy(each, install) for each in environments()])
      """;

  private static final String CANARY =
      """
      def start(build):
          return wait(promote, "1h", on_abort = revert) if build.number == 1 else approval(promote, on_abort = revert)

      def promote():
          pass

      def revert():
          pass

      def remove():
          pass

      """;

  @AutoClose private final Site site = new Site();
  private final People people = People.of(site);
  private final List<String> ran = site.recordSteps();

  private void environment(String name, String spec) {
    site.create(
        "apiVersion: starlane.dev/v1alpha1\nkind: Environment\nmetadata: {name: %s}\nspec: {%s}"
            .formatted(name, spec));
  }

  private void release(String source, int number) {
    site.apply("shop", source, spec -> spec.revision("r" + number).historyLimit(1));
  }

  private void assertRan(String... steps) {
    site.until(ran::size, count -> count >= steps.length);
    assertThat(ran).containsExactly(steps);
  }

  @Test
  void requiredApprovalsTakeDifferentPeopleAndARollbackVoidsThem() {
    environment("prod", "");
    String source = EVERYWHERE.replace("pass", "if params.get('bad'):\n        fail('bad')");
    release(source.replace("install) for", "install, rollback = True) for"), 1);
    site.ends("shop", 1, State.SUCCEEDED);
    people.ok("admin", "patch sle/prod --type=merge -p {'spec':{'requiredApprovals':2}}");
    site.until(
        () -> site.all(Environment.class).withName("prod").require().getStatus(),
        it -> it.observedGeneration() == 2);
    people.ok("author", "patch slr/shop --type=merge -p {'spec':{'inputs':{'bad':true}}}");
    site.reachesGate("shop", "2/production/prod");

    for (int count = 1; count <= 2; count++) {
      people.ok("ann", "annotate slr/shop starlane.dev/approve=2/production");
      site.answers("shop", count);
    }
    site.eventually(
        () ->
            assertThat(site.reachesGate("shop", "2/production/prod").approvedBy())
                .containsExactly("ann"));
    assertRan("1/prod:install");

    people.ok("bob", "annotate slr/shop starlane.dev/approve=2/production");
    site.ends("shop", 2, State.FAILED);
    assertRan("1/prod:install", "2/prod:install", "1/prod:install");
    site.answers("shop", 3);

    people.ok("author", "annotate slr/shop starlane.dev/retry=2");
    assertThat(site.reachesGate("shop", "2/production/prod").approvedBy()).isEmpty();
    assertRan("1/prod:install", "2/prod:install", "1/prod:install");
  }

  @Test
  void aFreezeHoldsEvenAHotfixButNotARecall() {
    environment("prod", "");
    for (int number = 1; number <= 2; number++) {
      release(EVERYWHERE, number);
      site.ends("shop", number, State.SUCCEEDED);
    }
    people.ok("ann", "patch sle/prod --type=merge -p {'spec':{'frozen':'incident'}}");
    site.until(
        () -> site.all(Environment.class).withName("prod").require().getStatus(),
        it -> it.observedGeneration() == 2);

    people.ok("ann", "annotate slr/shop starlane.dev/recall=2");
    site.until(() -> site.deployment("shop", "prod").release(), release -> release == 1);
    site.answers("shop", 1);
    release(EVERYWHERE, 3);
    site.until(() -> site.status("shop").reason(), Reasons.FROZEN::equals);
    people.ok("ann", "annotate slr/shop starlane.dev/expedite=3 starlane.dev/reason=outage");
    assertThat(site.answers("shop", 2).get(0).accepted()).isTrue();
    assertThat(site.status("shop").summary()).contains("incident");
    assertRan("1/prod:install", "2/prod:install", "1/prod:install");

    people.ok("admin", "patch sle/prod --type=merge -p {'spec':{'frozen':null}}");
    site.ends("shop", 3, State.SUCCEEDED);
    assertRan("1/prod:install", "2/prod:install", "1/prod:install", "3/prod:install");
  }

  @Test
  void aNewEnvironmentCatchesUpUnaskedUnlessTheReleaseWasRolledBack() {
    environment("eu", "");
    for (int number = 1; number <= 2; number++) {
      release(EVERYWHERE, number);
      site.ends("shop", number, State.SUCCEEDED);
    }

    environment("us", "");
    site.until(() -> site.deployment("shop", "us").release(), release -> release == 2);
    people.ok("ann", "patch sld/shop-eu --type=merge -p {'spec':{'release':1}}");
    site.until(() -> site.deployment("shop", "eu").release(), release -> release == 1);
    site.eventually(
        () ->
            assertThat(
                    Site.condition(site.status("shop").conditions(), Condition.DIVERGED).message())
                .contains("eu"));
    environment("asia", "");

    site.reachesGate("shop", "2/production/asia");
    assertRan("1/eu:install", "2/eu:install", "2/us:install", "1/eu:install");
    people.ok("ann", "annotate slr/shop starlane.dev/approve=2/production/asia");
    assertRan("1/eu:install", "2/eu:install", "2/us:install", "1/eu:install", "2/asia:install");
  }

  @Test
  void aNewerReleaseQueuesBehindAWaitAndSupersedesOneAtAGate() {
    String source = CANARY + "deploy(environment('prod'), start)";
    release(source, 1);
    site.until(() -> site.status("shop").state(), State.WAITING::equals);
    release(source, 2);
    site.until(() -> site.status("shop"), it -> it.summary().contains("queued behind release 1"));
    assertRan("1/prod:start");

    people.ok("ann", "annotate slr/shop starlane.dev/skip=1");
    site.until(() -> site.status("shop").state(), State.AWAITING_APPROVAL::equals);
    release(source, 3);

    assertRan("1/prod:start", "1/prod:promote", "2/prod:start", "2/prod:revert", "3/prod:start");
    site.ends("shop", 2, State.SUPERSEDED);
  }

  @Test
  void oldReleasesLoseTheirPhasesAndJobsButCanStillBeRolledBackTo() {
    environment("prod", "");
    String source = EVERYWHERE.replace("phase(", "call(install, 'build')\nphase(");
    for (int number = 1; number <= 3; number++) {
      release(source, number);
      site.ends("shop", number, State.SUCCEEDED);
    }

    site.eventually(
        () -> {
          assertThat(site.status("shop").history())
              .extracting(ReleaseRecord::number)
              .containsExactly(3);
          assertThat(site.all(Phase.class).list().getItems())
              .extracting(it -> it.spec().release())
              .containsExactly(3, 3);
          assertThat(site.all(Job.class).withLabel(Keys.WORK, "build").list().getItems())
              .extracting(it -> it.getMetadata().getLabels().get(Keys.RELEASE))
              .containsExactly("3");
        });
    people.ok("ann", "patch sld/shop-prod --type=merge -p {'spec':{'release':1}}");
    site.until(() -> site.deployment("shop", "prod").release(), release -> release == 1);
  }

  @Test
  void aReleaseThatIsDeletedInTheForegroundCleansUpItsCall() {
    release(CANARY + "call(start, 'job', on_failure = remove)\ncall(promote, 'next')", 1);
    site.until(() -> site.status("shop").state(), State.WAITING::equals);

    people.ok("author", "delete slr/shop --cascade=foreground --timeout=180s");

    assertRan("1/job:start", "1/job:revert", "1/job:remove");
    site.until(() -> site.all(Phase.class).list().getItems(), List::isEmpty);
  }
}
