package dev.starlane.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;

/** The last steps of a chain that did not succeed. */
@ApiValue
public record Cleanup(
    @JsonPropertyDescription("How the chain ends once they have run.") @Required Ending cause,
    @JsonPropertyDescription("The step at which it stopped.") String function,
    @JsonPropertyDescription("The traceback and last lines of that step.") String details,
    @JsonPropertyDescription("Why on_abort or on_failure failed, if one did.") String error)
    implements CleanupBuilder.With {

  public Cleanup {
    function = Absent.orEmpty(function);
    details = Absent.orEmpty(details);
    error = Absent.orEmpty(error);
  }
}
