package dev.starlane.job.observe;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Keys;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobSpec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jobs and pods cut down for a cache, to what this package reads. */
public final class SlimJobsAndPods {
  private SlimJobsAndPods() {}

  /** A copy with only its identity and part of its status. Patch it; never write it back. */
  public static Pod slim(Pod pod) {
    PodStatus full = new PodState(pod).status();
    PodStatus status = new PodStatus();
    status.setPhase(full.getPhase());
    status.setReason(full.getReason());
    status.setMessage(full.getMessage());
    status.setConditions(full.getConditions());
    status.setInitContainerStatuses(slim(full.getInitContainerStatuses()));
    status.setContainerStatuses(slim(full.getContainerStatuses()));
    Pod slim = new Pod();
    slim.setMetadata(slim(pod.getMetadata()));
    slim.setStatus(status);
    return slim;
  }

  /** A copy without the pod's template. Patch it; never write it back. */
  public static Job slim(Job job) {
    JobSpec spec = new JobSpec();
    if (job.getSpec() != null) {
      spec.setSuspend(job.getSpec().getSuspend());
      spec.setTtlSecondsAfterFinished(job.getSpec().getTtlSecondsAfterFinished());
      spec.setActiveDeadlineSeconds(job.getSpec().getActiveDeadlineSeconds());
    }
    Job slim = new Job();
    slim.setMetadata(slim(job.getMetadata()));
    slim.setSpec(spec);
    slim.setStatus(job.getStatus());
    return slim;
  }

  private static ObjectMeta slim(ObjectMeta full) {
    ObjectMeta slim = new ObjectMeta();
    slim.setName(full.getName());
    slim.setNamespace(full.getNamespace());
    slim.setUid(full.getUid());
    slim.setResourceVersion(full.getResourceVersion());
    slim.setGeneration(full.getGeneration());
    slim.setCreationTimestamp(full.getCreationTimestamp());
    slim.setDeletionTimestamp(full.getDeletionTimestamp());
    slim.setLabels(full.getLabels());
    slim.setOwnerReferences(full.getOwnerReferences());
    if (full.getAnnotations() != null) {
      slim.getAnnotations().putAll(full.getAnnotations());
      slim.getAnnotations().keySet().removeIf(key -> !key.startsWith(Keys.PREFIX));
    }
    return slim;
  }

  private static List<ContainerStatus> slim(@Nullable List<ContainerStatus> containers) {
    List<ContainerStatus> kept = new ArrayList<>();
    for (ContainerStatus full : requireNonNullElse(containers, List.<ContainerStatus>of())) {
      ContainerStatus slim = new ContainerStatus();
      slim.setName(full.getName());
      slim.setImage(full.getImage());
      slim.setState(full.getState());
      slim.setLastState(full.getLastState());
      kept.add(slim);
    }
    return kept;
  }
}
