package dev.starlane.controller.pass;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Phase;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.controller.store.Store;
import dev.starlane.flow.Rig;
import dev.starlane.memory.MemoryNode;
import dev.starlane.memory.MemoryOperator;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Outcome;
import dev.starlane.sdk.Planner;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class SlowPassTest {
  @Test
  void aWaitCountsFromTheEndOfItsStepEvenIfThatFallsInsideAPass() {
    Instant start = Instant.parse("2030-01-01T00:00:00Z");
    AtomicReference<Runnable> inNextPass = new AtomicReference<>();
    Rig rig = new Rig();
    rig.hold("a:soak");
    rig.apply("shop", "def soak():\n    return wait(soak, '10m')\ncall(soak, 'a')");
    MemoryNode node = rig.cluster.node();
    OperatorSettings settings = OperatorSettings.forCluster("starlane", Set.of(), rig.cluster::now);
    MemoryOperator slow =
        new MemoryOperator(
            rig.server,
            node,
            settings,
            Planner::plan,
            store ->
                (Store)
                    Proxy.newProxyInstance(
                        Store.class.getClassLoader(),
                        new Class<?>[] {Store.class},
                        (proxy, method, arguments) -> {
                          if (arguments[0] == Job.class) {
                            Optional.ofNullable(inNextPass.getAndSet(null))
                                .ifPresent(Runnable::run);
                          }
                          return method.invoke(store, arguments);
                        }));
    inNextPass.set(
        () -> {
          rig.cluster.setTime(start.plusSeconds(60));
          Outcome.Next next =
              new Outcome.Next(new FunctionRef("soak", null), "", null, null, null, List.of());
          node.finish(node.running().get(0), new Outcome.Wait(next, 600_000, null, false));
          slow.store().deliverAll();
        });

    slow.pass(new ResourceKey(Phase.class, Rig.NAMESPACE, "shop-1-a"));

    assertThat(rig.phase("shop", 1, "a").wakeAt()).isEqualTo(start.plusSeconds(660));
  }
}
