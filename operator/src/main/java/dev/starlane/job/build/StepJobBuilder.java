package dev.starlane.job.build;

import dev.starlane.api.Keys;
import dev.starlane.api.StepSettings;
import dev.starlane.protocol.PodLayout;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import java.util.LinkedHashMap;
import java.util.Map;

/** Builds the Job around a step's pod. */
public final class StepJobBuilder {

  private final StepPodBuilder pods;

  public StepJobBuilder(String runnerImage) {
    this.pods = new StepPodBuilder(runnerImage);
  }

  /**
   * A suspended Job that makes at most one pod. It has no deadline and no time to live, so that
   * Kubernetes never removes a pod whose outcome has not been stored.
   */
  public Job build(JobRequest request) throws InvalidSettingsException {
    MergedStepSettings settings = new MergedStepSettings(request.settings());
    Map<String, String> function = Map.of(Keys.FUNCTION, request.step().function().name());
    HasMetadata owner = request.owner();
    return new JobBuilder()
        .withNewMetadata()
        .withName(request.name())
        .withNamespace(owner.getMetadata().getNamespace())
        .addToLabels(request.labels())
        .addToAnnotations(function)
        .addNewOwnerReference()
        .withApiVersion(owner.getApiVersion())
        .withKind(owner.getKind())
        .withName(owner.getMetadata().getName())
        .withUid(owner.getMetadata().getUid())
        .withController(true)
        .endOwnerReference()
        .endMetadata()
        .withNewSpec()
        .withSuspend(true)
        .withBackoffLimit(0)
        .withPodReplacementPolicy("Failed")
        .withNewTemplate()
        .withNewMetadata()
        .addToLabels(withoutOwnKeys(settings.map(StepSettings::labels)))
        .addToLabels(request.labels())
        .addToAnnotations("kubectl.kubernetes.io/default-container", PodLayout.CONTAINER)
        .addToAnnotations(withoutOwnKeys(settings.map(StepSettings::annotations)))
        .addToAnnotations(function)
        .endMetadata()
        .withSpec(pods.build(request, settings))
        .endTemplate()
        .endSpec()
        .build();
  }

  private static Map<String, String> withoutOwnKeys(Map<String, String> entries) {
    Map<String, String> kept = new LinkedHashMap<>(entries);
    kept.keySet().removeIf(key -> key.startsWith(Keys.PREFIX));
    return kept;
  }
}
