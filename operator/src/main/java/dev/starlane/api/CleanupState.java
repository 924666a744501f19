package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/** Where the clean-up of work that did not succeed stands, until it has run. */
public enum CleanupState {
  /** It is under way. */
  @JsonProperty("Running")
  RUNNING,
  /** A step failed and left an {@code on_abort} that has not run. An abort runs it. */
  @JsonProperty("Owed")
  OWED,
  /** It failed. A retry or an abort runs it again. */
  @JsonProperty("Failed")
  FAILED;

  /** Whether it waits for a person. */
  public static boolean isDue(@Nullable CleanupState state) {
    return state == OWED || state == FAILED;
  }
}
