package dev.starlane.memory;

import dev.starlane.controller.pass.OperatorSettings;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.controller.store.Store;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A server, a node and one operator that hears of every change at once. */
public final class MemoryCluster {
  private final MemoryServer server = new MemoryServer(this::now);
  private final MemoryNode node = new MemoryNode(server);
  private final Supplier<MemoryOperator> operators;
  private MemoryOperator operator;
  private Instant now;

  public MemoryCluster(
      Instant start,
      Function<InstantSource, OperatorSettings> settings,
      Function<Snapshot, PlanResult> planner,
      UnaryOperator<Store> wrapping) {
    now = start;
    operators =
        () -> new MemoryOperator(server, node, settings.apply(this::now), planner, wrapping);
    operator = operators.get();
  }

  public MemoryServer server() {
    return server;
  }

  public MemoryNode node() {
    return node;
  }

  public Instant now() {
    return now;
  }

  public Optional<Instant> nextTimer() {
    return operator.nextTimer();
  }

  public void setTime(Instant time) {
    now = time;
  }

  /** The operator forgets all that is not stored. */
  public void restartOperator() {
    operator.close();
    operator = operators.get();
  }

  /**
   * Runs until nothing more can happen at this instant. Each new step is given to {@code runner},
   * and keeps running if that returns no outcome.
   */
  public void settle(Function<MemoryNode.Running, Optional<Outcome>> runner) {
    settle(runner, () -> {});
  }

  /** The same, for a caller that may stop it by throwing from {@code eachRound}. */
  public void settle(Function<MemoryNode.Running, Optional<Outcome>> runner, Runnable eachRound) {
    boolean busy = true;
    while (busy) {
      eachRound.run();
      operator.store().deliverAll();
      List<ResourceKey> due = operator.due();
      for (ResourceKey key : due) {
        operator.pass(key);
        operator.store().deliverAll();
      }
      busy = !due.isEmpty() || node.stopPods() || runSteps(runner);
    }
  }

  private boolean runSteps(Function<MemoryNode.Running, Optional<Outcome>> runner) {
    List<MemoryNode.Running> started = node.startPods();
    started.forEach(step -> runner.apply(step).ifPresent(outcome -> node.finish(step, outcome)));
    return !started.isEmpty();
  }
}
