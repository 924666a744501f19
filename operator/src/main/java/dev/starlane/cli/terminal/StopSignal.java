package dev.starlane.cli.terminal;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** Turns Ctrl-C or SIGTERM into a request to stop, and holds the process until this is closed. */
public final class StopSignal implements AutoCloseable {
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(20);

  private final CountDownLatch asked = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);

  public StopSignal() {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  asked.countDown();
                  if (!Uninterruptibles.awaitUninterruptibly(closed, TIME_TO_CLOSE)) {
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
                  }
                },
                "stop-signal"));
  }

  public boolean received() {
    return asked.getCount() == 0;
  }

  /** Returns true as soon as the signal has come, or false after that long. */
  public boolean await(Duration time) {
    return Uninterruptibles.awaitUninterruptibly(asked, time);
  }

  public void await() {
    Uninterruptibles.awaitUninterruptibly(asked);
  }

  @Override
  public void close() {
    closed.countDown();
  }
}
