package dev.starlane.flow.ref;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.flow.command.AcceptedCommands;
import dev.starlane.flow.pass.RefSources;
import dev.starlane.plan.Ref;
import org.jspecify.annotations.Nullable;

/**
 * What a ref points at now, for a reader outside any release.
 *
 * @param cause why there is no value
 */
public record ResolvedRef(@Nullable JsonNode value, String cause) {
  /** The ref must say whose value it is: it cannot begin with {@code ./}. */
  public static ResolvedRef of(Ref ref, RefSources sources) {
    RefResolver.Lookup lookup = new RefResolver(sources, "", 0, AcceptedCommands.of()).lookUp(ref);
    return new ResolvedRef(
        lookup instanceof RefResolver.Lookup.Found found ? found.value() : null, lookup.cause());
  }
}
