package dev.starlane.controller.planning;

import com.google.common.cache.CacheBuilder;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Plans snapshots away from the passes, so that a slow package holds up no other's work. */
public final class BackgroundPlanner {
  private record Attempt(String digest, CompletableFuture<PlanResult> result) {}

  private final Function<Snapshot, PlanResult> planner;
  private final Executor executor;
  private final Map<ResourceKey, Attempt> attempts =
      CacheBuilder.newBuilder()
          .expireAfterAccess(Duration.ofHours(1))
          .<ResourceKey, Attempt>build()
          .asMap();

  public BackgroundPlanner(Function<Snapshot, PlanResult> planner, Executor executor) {
    this.planner = planner;
    this.executor = executor;
  }

  /** Throws if the planner itself failed, and forgets that, so that a later pass tries again. */
  public Optional<PlanResult> result(ResourceKey key, Snapshot snapshot) {
    Attempt attempt = attempts.get(key);
    if (attempt == null
        || !attempt.result().isDone()
        || !attempt.digest().equals(snapshot.digest())) {
      return Optional.empty();
    }
    if (attempt.result().isCompletedExceptionally()) {
      attempts.remove(key);
    }
    return Optional.of(attempt.result().join());
  }

  /**
   * A Release plans one snapshot at a time. A newer snapshot starts when the first is done, and the
   * next pass asks for it.
   */
  public void start(ResourceKey key, Snapshot snapshot, Runnable whenDone) {
    Attempt last = attempts.get(key);
    if (last != null && !last.result().isDone()) {
      return;
    }
    if (last == null || !last.digest().equals(snapshot.digest())) {
      Attempt attempt = new Attempt(snapshot.digest(), new CompletableFuture<>());
      attempts.put(key, attempt);
      executor.execute(() -> run(snapshot, attempt.result(), whenDone));
    }
  }

  public void forgetFinished(ResourceKey key) {
    attempts.computeIfPresent(key, (it, attempt) -> attempt.result().isDone() ? null : attempt);
  }

  private void run(Snapshot snapshot, CompletableFuture<PlanResult> result, Runnable whenDone) {
    try {
      result.complete(storable(snapshot, planner.apply(snapshot)));
    } catch (RuntimeException e) {
      result.completeExceptionally(e);
    } finally {
      whenDone.run();
    }
  }

  private static PlanResult storable(Snapshot snapshot, PlanResult planResult) {
    Plan plan = planResult.plan();
    int bytes = plan == null ? 0 : snapshot.toBytes().length + plan.toBytes().length;
    return bytes <= Limits.STORED_BYTES
        ? planResult
        : PlanResult.failed(
            "%s: the source, inputs and plan come to %d KiB when compressed, over the limit of %d KiB"
                .formatted(snapshot.source().entry(), bytes / 1024, Limits.STORED_BYTES / 1024));
  }
}
