package dev.starlane.process;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waiting with a limit. */
public final class Waits {
  private Waits() {}

  /** Whether the event happened in that time, well or badly. */
  public static boolean atMost(Duration limit, CompletableFuture<?> event) {
    try {
      event.get(limit.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (ExecutionException | TimeoutException e) {
      return event.isDone();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return event.isDone();
    }
  }

  public static void inBackground(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    thread.start();
  }
}
