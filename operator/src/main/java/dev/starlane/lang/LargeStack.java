package dev.starlane.lang;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.starlane.lang.source.ScriptException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Runs work on a stack that holds the deepest program within the limits. A default stack does not,
 * and where it ends depends on what the JIT has compiled.
 */
public final class LargeStack extends Thread {
  private static final long STACK_BYTES = 32L << 20;

  /** Evaluation of an author's code. */
  @FunctionalInterface
  public interface Work<T> {
    T run() throws ScriptException;
  }

  private LargeStack(Runnable task) {
    super(null, task, "starlark", STACK_BYTES);
  }

  /** Returns only once the work has ended. An interrupt is passed on to it, and kept. */
  public static <T> T call(Work<T> work) throws ScriptException {
    if (currentThread() instanceof LargeStack) {
      return work.run();
    }
    FutureTask<T> task = new FutureTask<>(work::run);
    Thread worker = new LargeStack(task);
    worker.start();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return requireNonNull(task.get());
        } catch (InterruptedException e) {
          interrupted = true;
          worker.interrupt();
        }
      }
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfInstanceOf(cause, ScriptException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(e);
    } finally {
      if (interrupted) {
        currentThread().interrupt();
      }
    }
  }
}
