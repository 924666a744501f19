package dev.starlane.job.observe;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Reasons;
import dev.starlane.protocol.StepState;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobStatus;
import io.fabric8.kubernetes.api.model.batch.v1.UncountedTerminatedPods;
import java.util.Objects;
import java.util.Set;

/**
 * Says when a step is lost: its pod is gone, or has ended without an outcome. Nobody knows how far
 * such a step got, so only {@code retries=} or a person runs it again.
 */
final class LostSteps {
  private static final Set<String> FINAL_CONDITIONS =
      Set.of("Complete", "Failed", "FailureTarget", "SuccessCriteriaMet");

  private LostSteps() {}

  /** Whether a Job that shows no pod has had one, or will never make one. */
  static boolean expectsNoPod(Job job) {
    // Suspending a Job deletes its pod, and resuming it would run the step a second time.
    return isSuspended(job) || job.isMarkedForDeletion() || hasLostOrFinishedPod(job);
  }

  static boolean isSuspended(Job job) {
    return job.getSpec() != null && Objects.equals(job.getSpec().getSuspend(), true);
  }

  static StepState withoutPod(Job job) {
    String name = job.getMetadata().getName();
    return lost(
        isSuspended(job)
            ? "Job " + name + " was suspended, which removes its pod"
            : "the pod of Job " + name + " is gone",
        "");
  }

  /** The cluster took the pod away, as an eviction does. */
  static StepState stopped(PodState pod, String cause, String details) {
    return lost("pod " + pod.name() + " was stopped (" + cause + ")", details);
  }

  static StepState lost(String what, String details) {
    return new StepState.Ended(
        Reasons.STEP_LOST, what + "; check what the step had done, then retry it", details);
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
