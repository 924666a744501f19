package dev.starlane.controller.http;

import com.google.common.collect.Comparators;
import java.time.Duration;
import java.time.Instant;

/** A token bucket: a burst of 20 requests, and then one each second. */
final class RateLimiter {
  private static final int BURST = 20;

  private double left = BURST;
  private Instant countedAt = Instant.MIN;

  synchronized boolean take(Instant now) {
    if (now.isAfter(countedAt)) {
      Duration rest = Duration.between(Comparators.max(countedAt, now.minusSeconds(BURST)), now);
      left = Math.min(BURST, left + rest.toMillis() / 1000.0);
      countedAt = now;
    }
    if (left < 1) {
      return false;
    }
    left--;
    return true;
  }
}
