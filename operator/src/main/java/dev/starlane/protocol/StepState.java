package dev.starlane.protocol;

import dev.starlane.plan.Outcome;

/** What a step's Job and pod say about it. */
public sealed interface StepState {
  /** The Job exists and has never been allowed to make a pod. */
  record Held() implements StepState {}

  /** The pod is starting or running. */
  record Running() implements StepState {}

  /** The pod cannot start, and may yet: a quota, an image, a Secret, a node. */
  record Stuck(String reason, String message) implements StepState {}

  /** The runner reported. */
  record Reported(Outcome outcome) implements StepState {}

  /** The step is over without a report: its pod was killed or vanished. */
  record Ended(String reason, String message, String details) implements StepState {}
}
