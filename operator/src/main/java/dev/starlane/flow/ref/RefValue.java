package dev.starlane.flow.ref;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.flow.command.Mandate;
import dev.starlane.flow.pass.RefSources;
import dev.starlane.plan.Ref;
import org.jspecify.annotations.Nullable;

/**
 * What a ref points at now, for a reader outside any release.
 *
 * @param cause why there is no value
 */
public record RefValue(@Nullable JsonNode value, String cause) {
  /** The ref must say whose value it is: it cannot begin with {@code ./}. */
  public static RefValue of(Ref ref, RefSources sources) {
    Refs.Lookup lookup = new Refs(sources, "", 0, Mandate.of()).lookUp(ref);
    return new RefValue(
        lookup instanceof Refs.Lookup.Found found ? found.value() : null, lookup.cause());
  }
}
