package dev.starlane.flow.chain;

import com.google.common.collect.Comparators;
import dev.starlane.plan.Work;
import java.time.Duration;
import java.util.Optional;

/** How long a failed step waits before each of its {@code retries=}: 5 s, doubling up to 5 min. */
final class RetryBackOff {
  private static final Duration FIRST = Duration.ofSeconds(5);
  private static final Duration LONGEST = Duration.ofMinutes(5);

  private RetryBackOff() {}

  /** The wait after that many failures in a row. Empty once the retries are used up. */
  static Optional<Duration> after(int failures, Work work) {
    if (failures > work.retries()) {
      return Optional.empty();
    }
    return Optional.of(
        Comparators.min(FIRST.multipliedBy(1L << Math.min(failures - 1, 10)), LONGEST));
  }
}
