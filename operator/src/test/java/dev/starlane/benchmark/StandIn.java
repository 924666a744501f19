package dev.starlane.benchmark;

import dev.starlane.api.ReleaseSpecBuilder;
import dev.starlane.api.StepSettings;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Source;
import dev.starlane.protocol.PodLayout;
import dev.starlane.protocol.Step;
import dev.starlane.protocol.StepReport;
import dev.starlane.scenario.Site;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A node that runs nothing. It ends each pod at once, with the outcome that it is told. */
final class StandIn implements AutoCloseable {
  private static final String NAME = "stand-in";

  private final Site site;
  private final Function<Step, Outcome> outcomes;
  private final Set<String> ended = ConcurrentHashMap.newKeySet();
  private final SharedIndexInformer<Pod> pods;

  StandIn(Bench bench, Function<Step, Outcome> outcomes) {
    this.site = bench.site;
    this.outcomes = outcomes;
    site.client
        .resource(
            """
            apiVersion: v1
            kind: Node
            metadata: {name: stand-in, labels: {stand-in: "true"}}
            spec: {taints: [{key: stand-in, effect: NoSchedule}]}
            status: {capacity: {pods: "5000", cpu: "1", memory: 1Gi}}
            """)
        .create();
    pods = bench.watch(site.all(Pod.class).withField("spec.nodeName", NAME), this::end);
  }

  /** Sends a Release's steps here. No kubelet reports for this node, so it gets more taints. */
  static void schedule(ReleaseSpecBuilder spec) {
    String steps =
        """
        {"nodeSelector": {"stand-in": "true"}, "tolerations": [{"operator": "Exists"}]}
        """;
    spec.steps(Json.read(steps, StepSettings.class));
  }

  static Outcome done() {
    return new Outcome.Done(Json.EMPTY_OBJECT, List.of(), "");
  }

  static Outcome.Next next(String function) {
    return new Outcome.Next(
        new FunctionRef(function, Source.DEFAULT_ENTRY), "", null, null, null, null);
  }

  private void end(Pod pod) {
    if (!ended.add(pod.getMetadata().getUid())) {
      return;
    }
    Step step =
        pod.getSpec().getContainers().get(0).getEnv().stream()
            .filter(variable -> variable.getName().equals(PodLayout.STEP_VARIABLE))
            .map(variable -> PodLayout.decode(variable.getValue()))
            .findFirst()
            .orElseThrow();
    String status =
        """
        {"status": {"phase": "Succeeded", "containerStatuses": [
          {"name": "step", "image": "none", "state": {"terminated": {"exitCode": 0, "message": %s}}}]}}
        """
            .formatted(Json.write(StepReport.write(outcomes.apply(step)).message()));
    site.client
        .resource(pod)
        .subresource("status")
        .patch(PatchContext.of(PatchType.JSON_MERGE), status);
  }

  @Override
  public void close() {
    pods.close();
    site.client.nodes().withName(NAME).delete();
  }
}
