package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** Who hurried a release, and why. */
@ApiValue
public record Expedite(
    @JsonPropertyDescription("Who; empty when no admission policy says.") String by,
    @JsonPropertyDescription("Why.") String reason)
    implements ExpediteBuilder.With {

  public Expedite {
    by = Absent.orEmpty(by);
    reason = Absent.orEmpty(reason);
  }
}
