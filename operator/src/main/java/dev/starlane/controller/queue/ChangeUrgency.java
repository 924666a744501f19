package dev.starlane.controller.queue;

import dev.starlane.api.Deployment;
import dev.starlane.api.Phase;
import dev.starlane.job.observe.StepStates;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import org.jspecify.annotations.Nullable;

/** How soon a Phase needs a pass after a change. */
public enum ChangeUrgency {
  /** Its work is getting on, or its own status was stored. */
  ROUTINE,
  /** A step or a deploy has ended, or a step may start. */
  PROGRESS,
  /** Anything else, such as a command. */
  URGENT;

  static ChangeUrgency of(@Nullable HasMetadata before, @Nullable HasMetadata after) {
    if (after instanceof Deployment now) {
      boolean was = before instanceof Deployment old && old.status().state().ended();
      return now.status().state().ended() && !was ? PROGRESS : ROUTINE;
    }
    if (after instanceof Pod now) {
      boolean was = before instanceof Pod old && StepStates.hasEnded(old);
      return StepStates.hasEnded(now) && !was ? PROGRESS : ROUTINE;
    }
    if (before instanceof Phase old && after instanceof Phase now) {
      return old.getMetadata().getAnnotations().equals(now.getMetadata().getAnnotations())
          ? ROUTINE
          : URGENT;
    }
    return before instanceof Job || after instanceof Job || before instanceof Pod
        ? ROUTINE
        : URGENT;
  }
}
