package dev.starlane.local.node;

import java.util.Map;

/** Where the lines that steps print go. */
@FunctionalInterface
public interface StepOutput {
  /** Called for one line at a time, without its ending, and before the pod shows as ended. */
  void line(Map<String, String> podLabels, String line);
}
