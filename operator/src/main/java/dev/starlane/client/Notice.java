package dev.starlane.client;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * Something about a package that the states of its work do not show.
 *
 * @param release the one that it is about, or 0
 * @param environment the one that it is about, or empty
 * @param purpose says what the offer does, and goes before it; may be empty
 */
public record Notice(
    Kind kind,
    int release,
    String environment,
    String message,
    String purpose,
    @Nullable Offer offer) {

  /** In the order in which they are told, so that what needs a person comes last. */
  public enum Kind {
    @JsonProperty("Expedited")
    EXPEDITED,
    @JsonProperty("Recalled")
    RECALLED,
    @JsonProperty("Behind")
    BEHIND,
    @JsonProperty("Diverged")
    DIVERGED,
    @JsonProperty("AutomaticRollback")
    AUTOMATIC_ROLLBACK,
    @JsonProperty("RolledBack")
    ROLLED_BACK,
    @JsonProperty("Resumable")
    RESUMABLE,
    @JsonProperty("LeftOver")
    LEFT_OVER,
    @JsonProperty("GoingOn")
    GOING_ON,
    @JsonProperty("RollbackWaiting")
    ROLLBACK_WAITING,
    @JsonProperty("CleanupOwed")
    CLEANUP_OWED,
    @JsonProperty("CleanupFailed")
    CLEANUP_FAILED
  }

  static Notice of(Kind kind, int release, String environment, String message) {
    return new Notice(kind, release, environment, message, "", null);
  }

  Notice offering(String what, Offer command) {
    return new Notice(kind, release, environment, message, what, command);
  }
}
