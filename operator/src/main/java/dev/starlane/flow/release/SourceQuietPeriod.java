package dev.starlane.flow.release;

import dev.starlane.api.Reasons;
import dev.starlane.api.SourceRecord;
import dev.starlane.api.State;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.status.Progress;
import java.time.Duration;
import java.time.Instant;

/**
 * Holds a release back until its spec and ConfigMaps have gone unchanged for two seconds. One
 * {@code kubectl apply} writes them one at a time, and a release must not start from half of a
 * change.
 */
final class SourceQuietPeriod {
  static final Progress WAITING =
      new Progress(State.PENDING, Reasons.SETTLING, "waiting for the source to be still");

  private static final Duration LENGTH = Duration.ofSeconds(2);

  private SourceQuietPeriod() {}

  /**
   * When the period ends, after a change now. Immutable ConfigMaps cannot change, and need none.
   */
  static Instant end(View.SourceVersions versions, Instant now) {
    return versions.immutable() ? now : now.plus(LENGTH);
  }

  static boolean isOver(SourceRecord source, DecisionBuilder decision) {
    Instant end = source.quietAt();
    return end == null || decision.hasReached(end);
  }
}
