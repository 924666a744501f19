package dev.starlane.controller.planning;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.starlane.plan.Limits;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.protocol.Precompiled;
import dev.starlane.sdk.PlannerMain;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;

/**
 * Plans snapshots in other processes. The evaluator has no limit on memory, so this is what keeps a
 * package from exhausting the operator. A child that gave a plan is used again if more work comes
 * soon; one that refused a package may be damaged, and is ended.
 */
public final class ChildPlanner implements AutoCloseable {
  /** The operator's memory limit must leave room for this many children's heaps. */
  private static final int MOST_CHILDREN = 2;

  /** The child stops itself at the limit if it can, and then names the line it had reached. */
  private static final Duration GRACE = Duration.ofMillis(500);

  private static final Duration START_TIME = Duration.ofMinutes(2);
  private static final Duration IDLE_TIME = Duration.ofSeconds(15);
  private static final Duration EXIT_TIME = Duration.ofSeconds(2);

  /** The exit codes after SIGHUP, SIGINT and SIGTERM, for which no package is to blame. */
  private static final Set<Integer> INTERRUPTED = Set.of(129, 130, 143);

  private static final int MOST_COMPLAINT_BYTES = 500;

  private final Duration planningTime;
  private final Semaphore slots = new Semaphore(MOST_CHILDREN, true);
  private final Set<Process> children = new HashSet<>();
  private final Deque<Resting> resting = new ArrayDeque<>();
  private boolean closed;

  /**
   * An idle child. Each idle spell gets a new object, so an earlier spell's timer cannot end it.
   */
  private static final class Resting {
    final Process child;

    Resting(Process child) {
      this.child = child;
    }
  }

  public ChildPlanner() {
    this(Limits.PLANNING_TIME);
  }

  ChildPlanner(Duration planningTime) {
    this.planningTime = planningTime;
  }

  /**
   * Blocks until the snapshot is planned or refused. Safe to call from many threads.
   *
   * <p>Throws an unchecked exception only when the package is not to blame, so that trying again
   * may help: no process would start, the thread was interrupted, or this planner was closed.
   */
  public PlanResult plan(Snapshot snapshot) {
    try {
      slots.acquire();
      try {
        return planInChild(snapshot);
      } finally {
        slots.release();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("planning was interrupted", e);
    }
  }

  /** Kills the children, whether they are planning or not. */
  @Override
  public synchronized void close() {
    closed = true;
    children.forEach(Process::destroyForcibly);
  }

  private PlanResult planInChild(Snapshot snapshot) throws InterruptedException {
    Process child = wakeOrStart();
    String entry = snapshot.source().entry();
    boolean sound = false;
    try {
      handOver(snapshot, child);
      PlanResult planResult =
          within(planningTime.plus(GRACE), () -> PlannerMain.receive(child.getInputStream()));
      sound = planResult.plan() != null;
      return planResult;
    } catch (TimeoutException e) {
      return PlanResult.failed(
          "%s: planning took longer than the limit of %d s; move the slow work into a step"
              .formatted(entry, planningTime.toSeconds()));
    } catch (ExecutionException e) {
      requireOpen();
      if (child.waitFor(EXIT_TIME.toMillis(), MILLISECONDS)
          && INTERRUPTED.contains(child.exitValue())) {
        throw new IllegalStateException("the planning process was interrupted", e);
      }
      return PlanResult.failed(
          "%s: planning ended without an answer (%s). It may have needed more than the limit of %d MiB"
              .formatted(entry, lastWords(child), Limits.PLANNING_HEAP_MIB));
    } finally {
      if (sound) {
        rest(child);
      } else {
        stop(child);
      }
    }
  }

  private synchronized void rest(Process child) {
    Resting rest = new Resting(child);
    resting.push(rest);
    CompletableFuture.delayedExecutor(IDLE_TIME.toMillis(), MILLISECONDS)
        .execute(() -> endIfStillResting(rest));
  }

  private synchronized void endIfStillResting(Resting rest) {
    if (resting.remove(rest)) {
      children.remove(rest.child.destroyForcibly());
    }
  }

  private void handOver(Snapshot snapshot, Process child) throws InterruptedException {
    try {
      within(
          START_TIME,
          () -> {
            PlannerMain.send(snapshot, child.getOutputStream(), child.getInputStream());
            return child;
          });
    } catch (ExecutionException | TimeoutException e) {
      requireOpen();
      throw new IllegalStateException("the planning process did not start: " + lastWords(child), e);
    }
  }

  private synchronized Process wakeOrStart() {
    requireOpen();
    if (!resting.isEmpty()) {
      return resting.pop().child;
    }
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx" + Limits.PLANNING_HEAP_MIB + "m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            // Standard output carries the answer, so the JVM's own messages must stay off it.
            "-Xlog:disable",
            "-XX:+DisplayVMOutputToStderr",
            "-cp",
            System.getProperty("java.class.path"),
            PlannerMain.class.getName());
    builder.command().addAll(1, Precompiled.arguments());
    builder.environment().clear();
    // With no locale the JVM cannot open a class path that has accents in it.
    builder.environment().put("LC_ALL", "C.UTF-8");
    try {
      Process child = builder.start();
      children.add(child);
      return child;
    } catch (IOException e) {
      throw new UncheckedIOException("the planning process did not start: " + e.getMessage(), e);
    }
  }

  private void stop(Process child) {
    child.destroyForcibly().onExit().join();
    synchronized (this) {
      children.remove(child);
    }
  }

  private synchronized void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the planner is closed");
    }
  }

  /** A pipe has no timed read, so another thread blocks on it until the child answers or dies. */
  private static <T> T within(Duration limit, Callable<T> exchange)
      throws InterruptedException, ExecutionException, TimeoutException {
    FutureTask<T> task = new FutureTask<>(exchange);
    Thread thread = new Thread(task, "planner-pipe");
    thread.setDaemon(true);
    thread.start();
    return task.get(limit.toMillis(), MILLISECONDS);
  }

  private static String lastWords(Process child) throws InterruptedException {
    if (!child.waitFor(EXIT_TIME.toMillis(), MILLISECONDS)) {
      return "it did not respond";
    }
    String exit = "exit code " + child.exitValue();
    try {
      String complaint = new String(child.getErrorStream().readNBytes(MOST_COMPLAINT_BYTES), UTF_8);
      return complaint.lines().findFirst().map(line -> exit + ": " + line).orElse(exit);
    } catch (IOException e) {
      return exit;
    }
  }
}
