package dev.starlane.controller.queue;

import com.google.common.base.Ticker;
import dev.starlane.api.Chain;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.WorkStatus;
import dev.starlane.controller.store.ResourceKey;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Lets a large Phase rest between passes. A pass reads and writes all of its work, so one for each
 * change would cost the square of the size. A rest that grows with the size makes that linear.
 */
public final class PhasePacing {
  static final int MOST_WORK_WITHOUT_REST = 20;
  static final Duration REST_FOR_EACH_WORK_ITEM = Duration.ofMillis(5);

  /** What has been heard since a Phase's last pass began, and the rest that followed that pass. */
  private static final class Rest {
    long endsAtNanos;
    int progress;
    int enoughProgress;
    boolean urgent;
  }

  private final Map<ResourceKey, Rest> rests = new HashMap<>();
  private final Ticker ticker;

  public PhasePacing(Ticker ticker) {
    this.ticker = ticker;
  }

  public synchronized void heard(ResourceKey key, ChangeUrgency urgency) {
    Rest rest = rests.get(key);
    if (rest != null) {
      rest.progress += urgency == ChangeUrgency.PROGRESS ? 1 : 0;
      rest.urgent |= urgency == ChangeUrgency.URGENT;
    }
  }

  /** How long a pass that is due has to wait. If it is empty, the pass begins. */
  public synchronized Optional<Duration> delay(ResourceKey key) {
    Rest rest = rests.get(key);
    if (rest != null && !rest.urgent && rest.progress < rest.enoughProgress) {
      long left = rest.endsAtNanos - ticker.read();
      if (left > 0) {
        return Optional.of(Duration.ofNanos(left).plusMillis(1));
      }
    }
    if (key.kind() == Phase.class) {
      rests.put(key, new Rest());
    }
    return Optional.empty();
  }

  /**
   * Begins the rest after a pass. It is cut short once half of the work in flight has got on, so a
   * phase with a small {@code max_parallel}, or near its end, loses no time.
   */
  public synchronized void passed(Phase phase) {
    List<WorkStatus> work = phase.status().work();
    Rest rest = rests.get(ResourceKey.of(phase));
    if (rest == null || work.size() <= MOST_WORK_WITHOUT_REST || phase.status().state().ended()) {
      forget(ResourceKey.of(phase));
      return;
    }
    rest.endsAtNanos = ticker.read() + REST_FOR_EACH_WORK_ITEM.multipliedBy(work.size()).toNanos();
    rest.enoughProgress =
        Math.max(1, (int) work.stream().filter(PhasePacing::isInFlight).count() / 2);
  }

  public synchronized void forget(ResourceKey key) {
    rests.remove(key);
  }

  /** A Deployment launches its own steps, but a call needs a pass of the Phase for each. */
  private static boolean isInFlight(WorkStatus work) {
    Chain chain = work.chain();
    return chain == null
        ? !work.state().ended() && !work.reason().equals(Reasons.NOT_STARTED)
        : chain.step() != null;
  }
}
