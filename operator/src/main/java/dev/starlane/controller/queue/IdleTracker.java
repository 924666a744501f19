package dev.starlane.controller.queue;

import dev.starlane.controller.store.ResourceKey;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The passes that are due, running or set for a time. It knows when there is nothing to do. */
public final class IdleTracker {
  private final Set<ResourceKey> due = new HashSet<>();
  private final Map<ResourceKey, Instant> timers = new HashMap<>();
  private int busy;
  private long changes;

  public synchronized void called(ResourceKey key) {
    due.add(key);
    changes++;
  }

  /** A pass that throws stays due, since it will be tried again. */
  public Optional<Instant> during(ResourceKey key, Supplier<Optional<Instant>> pass) {
    synchronized (this) {
      due.remove(key);
      timers.remove(key);
      begin();
    }
    try {
      Optional<Instant> next = pass.get();
      synchronized (this) {
        next.ifPresent(time -> timers.put(key, time));
      }
      return next;
    } catch (RuntimeException e) {
      called(key);
      throw e;
    } finally {
      end();
    }
  }

  /** An executor whose tasks count as work from the moment that they are handed over. */
  public Executor counting(Executor executor) {
    return task -> {
      begin();
      executor.execute(
          () -> {
            try {
              task.run();
            } finally {
              end();
            }
          });
    };
  }

  /** The resources that are due or have a timer. One that is gone may still have a timer. */
  public synchronized List<ResourceKey> due() {
    return Stream.concat(due.stream(), timers.keySet().stream()).toList();
  }

  public synchronized int depth() {
    return due.size();
  }

  public synchronized void forget(ResourceKey key) {
    due.remove(key);
    timers.remove(key);
  }

  /**
   * A count of all work so far, or empty while there is some. Two equal counts show that the
   * operator was idle between them.
   */
  public synchronized OptionalLong quietSince(Instant now) {
    boolean quiet = busy == 0 && due.isEmpty() && timers.values().stream().allMatch(now::isBefore);
    return quiet ? OptionalLong.of(changes) : OptionalLong.empty();
  }

  private synchronized void begin() {
    busy++;
    changes++;
  }

  private synchronized void end() {
    busy--;
  }
}
