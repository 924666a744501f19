package dev.starlane.flow.pass;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The status that a resource should have, and the writes that go with it.
 *
 * @param lookAgainAt when time alone may change the decision
 */
public record Decision<S>(
    S status,
    List<Effect.BeforeStatus> before,
    List<Effect.AfterStatus> after,
    @Nullable Instant lookAgainAt) {}
