package dev.starlane.testing;

import java.time.Duration;

/**
 * How one test ended.
 *
 * @param report empty for a pass
 * @param output what the test and its steps printed
 */
public record TestResult(String name, Kind kind, String report, String output, Duration took) {
  /** An invalid test could not be judged, because it or its package does not load. */
  public enum Kind {
    PASSED,
    FAILED,
    INVALID
  }
}
