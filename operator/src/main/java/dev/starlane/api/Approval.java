package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.time.Instant;

/** An accepted approval. */
@ApiValue
public record Approval(
    @JsonPropertyDescription("The gate path that was approved.") @Required String path,
    @JsonPropertyDescription("Who approved; empty when no admission policy says.") String by,
    @JsonPropertyDescription("Why.") String reason,
    @JsonPropertyDescription("When.") @Required Instant at,
    @JsonPropertyDescription("The release's attempt when it was given.")
        @JsonInclude(JsonInclude.Include.NON_DEFAULT)
        int attempt)
    implements ApprovalBuilder.With {

  public Approval {
    by = Absent.orEmpty(by);
    reason = Absent.orEmpty(reason);
  }

  /** With the fields of format 1. */
  public Approval(String path, String by, String reason, Instant at) {
    this(path, by, reason, at, 0);
  }
}
