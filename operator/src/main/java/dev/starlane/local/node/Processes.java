package dev.starlane.local.node;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Names and ends a step's process. */
final class Processes {
  private static final Pattern ID = Pattern.compile("process://(\\d{1,18})/.+");
  private static final Duration AFTER_KILL = Duration.ofSeconds(5);

  private Processes() {}

  /** Holds the start time, because the system gives a number to other processes later. */
  static String id(ProcessHandle process) {
    return process
        .info()
        .startInstant()
        .map(start -> "process://" + process.pid() + "/" + start)
        .orElse("");
  }

  static Optional<ProcessHandle> find(String id) {
    Matcher parts = ID.matcher(id);
    return parts.matches()
        ? ProcessHandle.of(Long.parseLong(parts.group(1))).filter(found -> id(found).equals(id))
        : Optional.empty();
  }

  /**
   * A child's exit code. {@link Process#onExit} will not do: its thread first waits to drain the
   * output, for as long as any descendant holds the pipe open.
   */
  static CompletableFuture<Integer> exitCode(Process child, Executor threads) {
    CompletableFuture<Integer> code = new CompletableFuture<>();
    threads.execute(
        () -> {
          try {
            code.complete(child.waitFor());
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            code.completeExceptionally(e);
          }
        });
    return code;
  }

  /** Completes with the event, or when the time is up. */
  static CompletableFuture<Boolean> within(CompletableFuture<?> event, Duration time) {
    return event
        .thenApply(unused -> true)
        .completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Sends SIGTERM, and kills the process and what it started once it exits or patience ends. */
  static void stop(
      ProcessHandle process, CompletableFuture<?> exit, CompletableFuture<?> patience) {
    // Once the process has gone, nothing says which were its children.
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroy();
    CompletableFuture.anyOf(exit, patience).join();
    List<ProcessHandle> family =
        Stream.concat(Stream.of(process), descendants.stream())
            .filter(ProcessHandle::isAlive)
            .flatMap(member -> Stream.concat(Stream.of(member), member.descendants()))
            .toList();
    family.forEach(ProcessHandle::destroyForcibly);
    within(exit, AFTER_KILL).join();
  }
}
