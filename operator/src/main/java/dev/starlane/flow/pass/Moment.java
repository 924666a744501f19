package dev.starlane.flow.pass;

import java.time.Instant;

/**
 * The time of a decision.
 *
 * @param skipWaits whether every timed wait counts as over
 * @param podSettingsApply false where steps are not pods
 */
public record Moment(Instant now, boolean skipWaits, boolean podSettingsApply) {
  boolean hasReached(Instant time) {
    return !now.isBefore(time);
  }
}
