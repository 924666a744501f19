package dev.starlane.job.observe;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.protocol.StepState;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobSpec;
import io.fabric8.kubernetes.api.model.batch.v1.JobStatus;
import io.fabric8.kubernetes.api.model.batch.v1.UncountedTerminatedPods;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a step's state off its Job and pod. The end of a step is its container's exit, which shows
 * seconds before the Job's conditions do, and even when an injected container runs on.
 */
public final class StepStates {
  private static final Set<String> FINAL_CONDITIONS =
      Set.of("Complete", "Failed", "FailureTarget", "SuccessCriteriaMet");

  private StepStates() {}

  /** Pods that this very Job does not own are ignored. */
  public static StepState of(Job job, List<Pod> pods, PodEvidence evidence) {
    Optional<Pod> pod = ownPod(job, pods);
    if (pod.isPresent()) {
      return ofPod(new PodState(pod.get()), evidence);
    }
    boolean suspended = job.getSpec() != null && Objects.equals(job.getSpec().getSuspend(), true);
    if (suspended && requireNonNullElse(job.getMetadata().getGeneration(), 0L) <= 1) {
      return new StepState.Held();
    }
    // Suspending a Job deletes its pod, and resuming it would run the step a second time.
    if (suspended || job.isMarkedForDeletion() || hasLostOrFinishedPod(job)) {
      String what =
          suspended ? "Job %s was suspended, which removes its pod" : "the pod of Job %s is gone";
      return ownPod(job, evidence.livePods(job))
          .map(live -> ofPod(new PodState(live), evidence))
          .orElseGet(() -> RunnerExit.lost(what.replace("%s", job.getMetadata().getName()), ""));
    }
    return PodStartFailures.beforePod(job, evidence).orElseGet(StepState.Running::new);
  }

  public static boolean hasEnded(Pod pod) {
    PodState state = new PodState(pod);
    return state.isOver() || state.runner().map(ContainerState::getTerminated).isPresent();
  }

  /** Whether an injected container keeps the pod alive after its step, until someone ends it. */
  public static boolean outlivesStep(Pod pod) {
    PodState state = new PodState(pod);
    return !state.isOver()
        && state.runner().map(ContainerState::getTerminated).isPresent()
        && state.status().getContainerStatuses().stream()
            .anyMatch(
                other -> other.getState() == null || other.getState().getTerminated() == null);
  }

  /** A copy with only what this class reads, and its identity. Patch it; never write it back. */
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

  private static Optional<Pod> ownPod(Job job, List<Pod> pods) {
    String uid = job.getMetadata().getUid();
    return pods.stream()
        .filter(pod -> uid != null && pod.hasOwnerReferenceFor(uid))
        .min(
            Comparator.comparing(
                pod -> requireNonNullElse(pod.getMetadata().getCreationTimestamp(), "")));
  }

  private static StepState ofPod(PodState pod, PodEvidence evidence) {
    ContainerState runner = pod.runner().orElseGet(ContainerState::new);
    if (runner.getTerminated() != null) {
      return new RunnerExit(pod, runner.getTerminated(), evidence).stepState();
    }
    if (pod.isOver()) {
      return pod.disruption()
          .map(cause -> RunnerExit.stopped(pod, cause, ""))
          .or(
              () ->
                  PodStartFailures.failedInit(pod)
                      .map(why -> new StepState.Ended(Reasons.POD_CONFIG_ERROR, why, "")))
          .orElseGet(() -> RunnerExit.stopped(pod, "no reason was given", ""));
    }
    // A pod that is being deleted still runs, and a retry must not start beside it.
    if (runner.getRunning() != null) {
      return new StepState.Running();
    }
    return PodStartFailures.inPod(pod, evidence).orElseGet(StepState.Running::new);
  }

  private static boolean hasLostOrFinishedPod(Job job) {
    JobStatus status = requireNonNullElse(job.getStatus(), new JobStatus());
    UncountedTerminatedPods uncounted =
        requireNonNullElse(status.getUncountedTerminatedPods(), new UncountedTerminatedPods());
    return requireNonNullElse(status.getFailed(), 0) > 0
        || requireNonNullElse(status.getSucceeded(), 0) > 0
        || !uncounted.getFailed().isEmpty()
        || !uncounted.getSucceeded().isEmpty()
        || status.getConditions().stream()
            .anyMatch(
                found ->
                    "True".equals(found.getStatus()) && FINAL_CONDITIONS.contains(found.getType()));
  }
}
