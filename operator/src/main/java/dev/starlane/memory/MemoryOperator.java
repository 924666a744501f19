package dev.starlane.memory;

import static java.util.Comparator.naturalOrder;

import dev.starlane.controller.pass.OperatorSettings;
import dev.starlane.controller.pass.Passes;
import dev.starlane.controller.planning.BackgroundPlanner;
import dev.starlane.controller.queue.PassTriggers;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.controller.store.Store;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** One operator process, whose caller decides when it hears of changes and when it makes a pass. */
public final class MemoryOperator implements AutoCloseable {
  private final Set<ResourceKey> due = new LinkedHashSet<>();
  private final Map<ResourceKey, Instant> timers = new LinkedHashMap<>();
  private final InstantSource clock;
  private final MemoryStore store;
  private final Passes passes;

  /** The passes use whatever {@code wrapping} makes of the store. */
  public MemoryOperator(
      MemoryServer server,
      MemoryNode node,
      OperatorSettings settings,
      Function<Snapshot, PlanResult> planner,
      UnaryOperator<Store> wrapping) {
    PassTriggers triggers =
        new PassTriggers((key, urgency) -> due.add(key), timers::remove, settings.limits());
    this.clock = settings.clock();
    this.store = new MemoryStore(server, node, triggers);
    this.passes =
        new Passes(
            wrapping.apply(store),
            triggers,
            new BackgroundPlanner(planner, Runnable::run),
            settings);
  }

  public MemoryStore store() {
    return store;
  }

  /** The resources that have been called for or whose time has come, longest waiting first. */
  public List<ResourceKey> due() {
    Instant now = clock.instant();
    timers.forEach(
        (key, time) -> {
          if (!time.isAfter(now)) {
            due.add(key);
          }
        });
    return List.copyOf(due);
  }

  public Optional<Instant> nextTimer() {
    return timers.values().stream().min(naturalOrder());
  }

  /** A pass that throws stays due. */
  public void pass(ResourceKey key) {
    due.remove(key);
    timers.remove(key);
    try {
      passes.run(key).ifPresent(time -> timers.put(key, time));
    } catch (RuntimeException e) {
      due.add(key);
      throw e;
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
