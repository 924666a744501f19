package dev.starlane.controller.pass;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseSpecBuilder;
import dev.starlane.api.SourceFolder;
import dev.starlane.api.SourceSpec;
import dev.starlane.api.State;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.controller.store.Store;
import dev.starlane.flow.Rig;
import dev.starlane.memory.MemoryNode;
import dev.starlane.memory.MemoryOperator;
import dev.starlane.memory.MemoryServer;
import dev.starlane.plan.Json;
import dev.starlane.sdk.Planner;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailedPassTest {
  private final AtomicBoolean plannerBroken = new AtomicBoolean();
  private final AtomicBoolean jobsBroken = new AtomicBoolean();
  private final AtomicBoolean deploymentsBroken = new AtomicBoolean();
  private final MemoryServer server = new MemoryServer(() -> Instant.EPOCH);
  private final MemoryOperator operator =
      new MemoryOperator(
          server,
          new MemoryNode(server),
          OperatorSettings.forCluster("starlane", Set.of(), () -> Instant.EPOCH),
          snapshot -> {
            failIf(plannerBroken.get());
            return Planner.plan(snapshot);
          },
          store ->
              (Store)
                  Proxy.newProxyInstance(
                      Store.class.getClassLoader(),
                      new Class<?>[] {Store.class},
                      (proxy, method, arguments) -> {
                        failIf(jobsBroken.get() && arguments[0] instanceof Job);
                        failIf(deploymentsBroken.get() && arguments[0] == Deployment.class);
                        return method.invoke(store, arguments);
                      }));

  private static void failIf(boolean broken) {
    if (broken) {
      throw new IllegalStateException("a fault of ours");
    }
  }

  /**
   * A pass that throws stays due, so this gives each a fixed number of tries. Returns how many
   * threw.
   */
  private int runPasses() {
    int thrown = 0;
    for (int round = 0; round < 30; round++) {
      operator.store().deliverAll();
      for (ResourceKey key : operator.due()) {
        thrown += catchThrowable(() -> operator.pass(key)) == null ? 0 : 1;
      }
    }
    return thrown;
  }

  private Release release() {
    return server.all(Release.class).get(0);
  }

  private void apply(String work) {
    server.create(
        new ConfigMapBuilder()
            .withMetadata(Rig.meta("source"))
            .withImmutable(true)
            .addToData("release.ocu.star", "def run():\n    pass\n" + work)
            .build());
    Release release = new Release();
    release.setMetadata(Rig.meta("shop"));
    release.setSpec(
        ReleaseSpecBuilder.builder()
            .source(new SourceSpec("", List.of(new SourceFolder("source", "", Map.of()))))
            .build());
    server.create(release);
  }

  @Test
  void aReleaseWhosePassesThrowCanBeOrphaned() {
    apply("call(run, 'a')");
    runPasses();
    deploymentsBroken.set(true);
    server.delete(release());
    assertThat(runPasses()).isPositive();

    server.merge(
        release(),
        (ObjectNode)
            Json.tree(
                Json.write(
                    Map.of("metadata", Map.of("annotations", Map.of(Keys.ORPHAN, "true"))))));
    runPasses();

    assertThat(server.all(Release.class)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true | call(run, 'a')",
        "false | call(run, 'a')",
        "false | deploy(environment('a'), run)"
      })
  void anExceptionInAPassOrInPlanningShowsOnTheReleaseUntilItIsOver(
      boolean inPlanning, String work) {
    AtomicBoolean broken = inPlanning ? plannerBroken : jobsBroken;
    broken.set(true);
    apply(work);

    runPasses();
    String version = release().getMetadata().getResourceVersion();
    assertThat(runPasses()).isPositive();
    assertThat(release().getMetadata().getResourceVersion()).isEqualTo(version);
    assertThat(release().status().state()).isEqualTo(State.BLOCKED);
    assertThat(release().status().conditions().get(0))
        .returns(Reasons.INTERNAL_ERROR, Condition::reason)
        .extracting(Condition::message)
        .asString()
        .contains("a fault of ours");

    broken.set(false);
    runPasses();
    assertThat(release().status().reason()).isEqualTo(Reasons.STEP_RUNNING);
  }
}
