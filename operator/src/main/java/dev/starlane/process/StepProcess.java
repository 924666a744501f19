package dev.starlane.process;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** The process that runs a step: what it was started with, and whether it must stop. */
public final class StepProcess {
  private final RunnerEnvironment environment;
  private final CompletableFuture<StopCause> stopped = new CompletableFuture<>();

  public StepProcess(RunnerEnvironment environment) {
    this.environment = environment;
  }

  public RunnerEnvironment environment() {
    return environment;
  }

  /**
   * Throws once the step has been stopped. An effect calls it before it acts and after it waits.
   */
  public void requireTime() throws IOException, StepTimeoutException {
    if (stopped.isDone()) {
      stopped.join().raise();
    }
  }

  /** Completes once the step has been stopped. An effect waits for this beside its own result. */
  public CompletableFuture<?> stopped() {
    return stopped;
  }

  public void stop(StopCause cause) {
    stopped.complete(cause);
  }
}
