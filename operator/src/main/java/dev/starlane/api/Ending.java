package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** An end that has been decided and not yet reached. */
@ApiValue
public record Ending(
    @JsonPropertyDescription("Aborted, Superseded or Failed.") State state,
    @JsonPropertyDescription("The cause, in one word.") String reason,
    @JsonPropertyDescription("The cause.") String message,
    @JsonPropertyDescription("Whether the next or running step is on_abort or on_failure.")
        boolean cleaningUp)
    implements EndingBuilder.With {

  public Ending {
    state = Absent.orPending(state);
    reason = Absent.orEmpty(reason);
    message = Absent.orEmpty(message);
  }
}
