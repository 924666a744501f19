package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;

/** A rollback that rollback=True or a recall calls for, and that has not begun. */
@ApiValue
public record OwedRollback(
    @JsonPropertyDescription("The release that was the last to run a step here.") int release,
    @JsonPropertyDescription("That release's attempt.") int attempt,
    @JsonPropertyDescription("What calls for it.") @Required String trigger,
    @JsonPropertyDescription("Whether it waits to see if a newer release starts a step here.")
        boolean deferred)
    implements OwedRollbackBuilder.With {}
