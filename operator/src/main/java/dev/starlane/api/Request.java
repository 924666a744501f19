package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import org.jspecify.annotations.Nullable;

/** A Phase's request that its release be deployed. */
@ApiValue
public record Request(
    @JsonPropertyDescription("The release's number.") @Min(1) @Max(Integer.MAX_VALUE) int release,
    @JsonPropertyDescription("The release's attempt.") @Min(1) @Max(Integer.MAX_VALUE) int attempt,
    @JsonPropertyDescription("The release's round.") @Min(0) @Max(Integer.MAX_VALUE) int round,
    @JsonPropertyDescription("The release's revision.") String revision,
    @JsonPropertyDescription("The release's entry file.") String entry,
    @JsonPropertyDescription("The phase that asks.") @Required String phase,
    @JsonPropertyDescription("The ConfigMap that holds the release's source and plan.") @Required
        String snapshot)
    implements RequestBuilder.With {

  public Request {
    revision = Absent.orEmpty(revision);
    entry = Absent.orEmpty(entry);
  }

  /** Requests only ever move forward. */
  public boolean follows(@Nullable Request other) {
    return other == null
        || release > other.release
        || (release == other.release && attempt > other.attempt);
  }
}
