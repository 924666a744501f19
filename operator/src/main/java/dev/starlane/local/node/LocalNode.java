package dev.starlane.local.node;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.starlane.local.apiserver.Address;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.apiserver.Selector;
import dev.starlane.local.apiserver.StoredObject;
import dev.starlane.local.disk.ClusterException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the pod of each Job as a process, a bounded number at once, in the order they came. */
public final class LocalNode implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LocalNode.class);
  private static final long DEFAULT_GRACE_SECONDS = 30;
  private static final Duration SAVE_DELAY = Duration.ofMillis(200);
  private static final PodStatuses.Stop CLOSED =
      new PodStatuses.Stop(
          "NodeShutdown", "the starlane command that ran it ended", Duration.ofSeconds(5));
  private static final PodStatuses.Stop DIED =
      new PodStatuses.Stop(
          "NodeLost", "the starlane command that ran it died", Duration.ofSeconds(5));

  /** A pod that has a slot. */
  private record Run(
      CompletableFuture<PodStatuses.Stop> stop,
      CompletableFuture<Boolean> patience,
      CompletableFuture<Boolean> done) {
    Run() {
      this(new CompletableFuture<>(), new CompletableFuture<>(), new CompletableFuture<>());
    }

    /** If it is told to stop twice, it keeps the first reason and the shorter grace period. */
    void ask(PodStatuses.Stop why) {
      stop.complete(why);
      patience.completeOnTimeout(false, why.grace().toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  private final ObjectStore store;
  private final JobController jobs;
  private final ProcessLauncher launcher;
  private final PodOutput output;
  private final Runnable save;
  private final Executor threads;
  private final int slots;
  private final ScheduledThreadPoolExecutor control =
      new ScheduledThreadPoolExecutor(
          1,
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("node").build(),
          new ThreadPoolExecutor.DiscardPolicy());

  /**
   * Counts the checks that are due and the pods that run. Each one schedules what follows it before
   * it is subtracted, so zero means idle.
   */
  private final AtomicInteger busy = new AtomicInteger();

  private final AtomicBoolean saveIsDue = new AtomicBoolean();

  // The store's lock guards these, which are keyed by the pod's UID.
  private final Map<String, StoredObject> waiting = new LinkedHashMap<>();
  private final Map<String, Run> running = new HashMap<>();
  private boolean closed;

  public LocalNode(
      ObjectStore store,
      ProcessLauncher launcher,
      PodOutput output,
      Runnable save,
      Executor threads,
      int slots) {
    this.store = store;
    this.jobs = new JobController(store);
    this.launcher = launcher;
    this.output = output;
    this.save = save;
    this.threads = threads;
    this.slots = slots;
  }

  /** Takes over from the last process, before anything else writes. */
  public void start() {
    for (StoredObject pod : store.list(Selector.of(Address.all(Address.PODS))).objects()) {
      if (PodStatuses.phase(pod).equals(PodStatuses.RUNNING)) {
        // Kill a process that the last command left: nobody can read its outcome, and a retry must
        // not run beside it.
        Processes.find(PodStatuses.processId(pod))
            .ifPresent(
                left ->
                    Processes.stop(
                        left, left.onExit(), Processes.within(left.onExit(), DIED.grace())));
        PodStatuses.end(store, pod, PodStatuses.Exit.UNKNOWN, DIED);
      }
    }
    store.atomically(
        () -> {
          store.listen(store.version(), this::changed);
          store.everything().objects().forEach(this::lookSoon);
        });
  }

  public boolean idle() {
    return busy.get() == 0;
  }

  /** Pods that have not started stay pending, for the next command. */
  @Override
  public void close() {
    List<Run> runs = new ArrayList<>();
    store.atomically(
        () -> {
          closed = true;
          runs.addAll(running.values());
        });
    runs.forEach(run -> run.ask(CLOSED));
    runs.forEach(run -> run.done().join());
    // An interrupt would break a save that is under way.
    control.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    control.shutdown();
  }

  private void changed(ObjectStore.Change change) {
    lookSoon(change.after());
    if (saveIsDue.compareAndSet(false, true)) {
      after(SAVE_DELAY, this::saveQuietly);
    }
  }

  /** A failure here is only logged. The saves before a step and at the close do report theirs. */
  private void saveQuietly() {
    saveIsDue.set(false);
    try {
      save.run();
    } catch (ClusterException e) {
      LOG.debug("Cannot save the state", e);
    }
  }

  private void lookSoon(StoredObject object) {
    String resource = object.address().resource();
    if (resource.equals(Address.PODS) || resource.equals(Address.JOBS)) {
      busy.incrementAndGet();
      control.execute(
          () -> {
            try {
              store.atomically(() -> look(object));
            } catch (RuntimeException e) {
              LOG.warn("The local node cannot act on {}: {}", object.address(), e.toString());
            } finally {
              busy.decrementAndGet();
            }
          });
    }
  }

  private void look(StoredObject seen) {
    if (closed) {
      return;
    }
    if (seen.address().resource().equals(Address.JOBS)) {
      store.current(seen).flatMap(jobs::sync).ifPresent(time -> lookAt(time, seen));
      return;
    }
    lookAtPod(seen);
    fillSlots();
    for (JsonNode owner : seen.metadata().path("ownerReferences")) {
      store
          .find(seen.address().sibling(Address.JOBS, owner.path("name").asText()))
          .ifPresent(this::lookSoon);
    }
  }

  private void lookAtPod(StoredObject seen) {
    Optional<StoredObject> current = store.current(seen);
    StoredObject pod = current.orElse(seen);
    Run run = running.get(pod.uid());
    if (current.isEmpty() && run == null) {
      waiting.remove(pod.uid());
      output.forget(pod);
      return;
    }
    if (run == null && !PodStatuses.phase(pod).equals(PodStatuses.PENDING)) {
      return;
    }
    JsonNode spec = pod.json().path("spec");
    Duration grace =
        Duration.ofSeconds(
            spec.path("terminationGracePeriodSeconds").asLong(DEFAULT_GRACE_SECONDS));
    Deadline deadline =
        Deadline.of(pod.json().at("/status/startTime"), spec.path("activeDeadlineSeconds"));
    if (current.isEmpty() || pod.deleting()) {
      stop(pod, new PodStatuses.Stop("Deleted", "the pod or its Job was deleted", grace));
    } else if (deadline.passed()) {
      stop(
          pod,
          new PodStatuses.Stop("DeadlineExceeded", "the pod was active past its deadline", grace));
    } else {
      deadline.at().ifPresent(time -> lookAt(time, pod));
      if (run == null) {
        waiting.put(pod.uid(), pod);
      }
    }
  }

  private void stop(StoredObject pod, PodStatuses.Stop why) {
    Run run = running.get(pod.uid());
    if (run == null) {
      waiting.remove(pod.uid());
      PodStatuses.end(store, pod, PodStatuses.Exit.UNKNOWN, why);
    } else {
      run.ask(why);
    }
  }

  private void fillSlots() {
    Iterator<StoredObject> queue = waiting.values().iterator();
    while (running.size() < slots && queue.hasNext()) {
      StoredObject pod = queue.next();
      // Do not start a pod that has just changed. A check of it is due, and may stop it.
      if (store.current(pod).equals(Optional.of(pod))) {
        queue.remove();
        Run run = new Run();
        running.put(pod.uid(), run);
        busy.incrementAndGet();
        threads.execute(() -> run(pod, run));
      }
    }
  }

  private void run(StoredObject pod, Run run) {
    try {
      PodStatuses.Exit exit = execute(pod, run);
      store.atomically(
          () -> {
            running.remove(pod.uid());
            PodStatuses.end(store, pod, exit, run.stop().getNow(null));
            lookSoon(pod);
          });
      saveQuietly();
      launcher.clearAway(pod);
    } finally {
      busy.decrementAndGet();
      run.done().complete(true);
    }
  }

  private PodStatuses.Exit execute(StoredObject pod, Run run) {
    Process process;
    try {
      // On disk first: after a crash, a pod that may have started is never started again.
      PodStatuses.run(store, pod);
      save.run();
      if (run.stop().isDone()) {
        return PodStatuses.Exit.UNKNOWN;
      }
      process = launcher.launch(pod);
    } catch (IOException | RuntimeException e) {
      return PodStatuses.Exit.notStarted(requireNonNullElse(e.getMessage(), e.toString()));
    }
    PodOutput.Copy copy = output.follow(pod, process);
    PodStatuses.identify(store, pod, Processes.id(process.toHandle()));
    CompletableFuture<Integer> exit = Processes.exitCode(process, threads);
    CompletableFuture.anyOf(exit, run.stop()).join();
    if (process.isAlive()) {
      // Through the handle, because Process.destroy closes the pipe with the last lines in it.
      Processes.stop(process.toHandle(), exit, run.patience());
    }
    int code = exit.join();
    copy.finish();
    return PodStatuses.Exit.of(code, launcher.terminationMessage(pod));
  }

  private void lookAt(Instant time, StoredObject object) {
    after(Duration.between(Instant.now(), time).plusMillis(1), () -> lookSoon(object));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tasks handle their own failures.
  private void after(Duration delay, Runnable task) {
    control.schedule(task, delay.toMillis(), TimeUnit.MILLISECONDS);
  }
}
