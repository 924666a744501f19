package dev.starlane.job.observe;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Reasons;
import dev.starlane.protocol.StepState;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** What keeps a step's runner from starting. */
final class PodStartFailures {
  private static final Set<String> PULL_FAILURES =
      Set.of(
          "ErrImagePull",
          "ImagePullBackOff",
          "ErrImageNeverPull",
          "InvalidImageName",
          "ImageInspectError",
          "RegistryUnavailable",
          "SignatureValidationFailed");
  private static final Set<String> ORDINARY_WAITS =
      Set.of("", "ContainerCreating", "PodInitializing");
  private static final Set<String> SETUP_FAILURES =
      Set.of("FailedMount", "FailedAttachVolume", "FailedCreatePodSandBox");

  private PodStartFailures() {}

  static Optional<StepState> beforePod(Job job, PodEvidence evidence) {
    return latest(evidence.warnings(job), Set.of("FailedCreate"))
        .map(cause -> stuck(Reasons.POD_REFUSED, "the step's pod was refused", cause));
  }

  static Optional<StepState> inPod(PodState pod, PodEvidence evidence) {
    return pod.condition("PodScheduled", "False")
        .map(found -> requireNonNullElse(found.getMessage(), "it is not scheduled"))
        .map(cause -> stuck(Reasons.UNSCHEDULABLE, "no node takes pod " + pod.name(), cause))
        .or(() -> pod.containers().stream().flatMap(each -> inContainer(each).stream()).findFirst())
        .or(() -> failedInit(pod).map(why -> new StepState.Stuck(Reasons.POD_CONFIG_ERROR, why)))
        .or(() -> inSetup(pod, evidence));
  }

  /** Says which container that starts before the runner has failed, and how. */
  static Optional<String> failedInit(PodState pod) {
    for (ContainerStatus container :
        requireNonNullElse(pod.status().getInitContainerStatuses(), List.<ContainerStatus>of())) {
      ContainerStateTerminated exit =
          container.getState() == null ? null : container.getState().getTerminated();
      if (exit != null && !Objects.equals(exit.getExitCode(), 0)) {
        String cause =
            requireNonNullElse(exit.getMessage(), "it ended with exit code " + exit.getExitCode());
        return Optional.of("container " + container.getName() + " cannot start: " + cause);
      }
    }
    return Optional.empty();
  }

  private static Optional<StepState> inContainer(ContainerStatus container) {
    ContainerStateWaiting waiting =
        container.getState() == null ? null : container.getState().getWaiting();
    String reason = waiting == null ? "" : requireNonNullElse(waiting.getReason(), "");
    if (waiting == null || ORDINARY_WAITS.contains(reason)) {
      return Optional.empty();
    }
    String cause = requireNonNullElse(waiting.getMessage(), reason);
    if (PULL_FAILURES.contains(reason)) {
      String what = "image " + container.getImage() + " cannot be pulled";
      return Optional.of(stuck(Reasons.IMAGE_PULL_FAILED, what, cause));
    }
    // While a container backs off, only its last attempt says why: an image with no /bin/sh, say.
    return Optional.of(
        stuck(
            Reasons.POD_CONFIG_ERROR,
            "container " + container.getName() + " cannot start",
            Optional.ofNullable(container.getLastState())
                .map(ContainerState::getTerminated)
                .map(ContainerStateTerminated::getMessage)
                .orElse(cause)));
  }

  /** A volume that cannot be mounted shows in events alone. */
  private static Optional<StepState> inSetup(PodState pod, PodEvidence evidence) {
    if (pod.condition("PodReadyToStartContainers", "True").isPresent()) {
      return Optional.empty();
    }
    return latest(evidence.warnings(pod.pod()), SETUP_FAILURES)
        .map(
            cause -> stuck(Reasons.POD_CONFIG_ERROR, "pod " + pod.name() + " cannot start", cause));
  }

  private static Optional<String> latest(List<Event> events, Set<String> reasons) {
    return events.stream()
        .filter(event -> event.getReason() != null && reasons.contains(event.getReason()))
        .max(Comparator.comparing(event -> requireNonNullElse(event.getLastTimestamp(), "")))
        .map(event -> requireNonNullElse(event.getMessage(), event.getReason()));
  }

  private static StepState stuck(String reason, String what, String cause) {
    return new StepState.Stuck(reason, what + ": " + cause);
  }
}
