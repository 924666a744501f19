package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import java.time.Instant;

/** An accepted skip, and the one wait that it ends. */
@ApiValue
public record Skip(
    @JsonPropertyDescription("The work.") @Required String path,
    @JsonPropertyDescription("How many Jobs the work had had when it began to wait.") int launches,
    @JsonPropertyDescription("When the wait would have ended.") @Required Instant wakeAt)
    implements SkipBuilder.With {}
