package dev.starlane.local.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.local.apiserver.StoredObject;
import dev.starlane.local.disk.PodLogs;
import dev.starlane.protocol.LogFrames;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries what processes print to their logs and, less the frames, to the user. */
public final class PodOutput {
  private static final Logger LOG = LoggerFactory.getLogger(PodOutput.class);
  private static final int LONGEST_LINE_BYTES = 64 * 1024;
  private static final Duration SILENCE = Duration.ofSeconds(1);

  private final PodLogs logs;
  private final StepOutput output;
  private final Executor threads;

  public PodOutput(PodLogs logs, StepOutput output, Executor threads) {
    this.logs = logs;
    this.output = output;
    this.threads = threads;
  }

  Copy follow(StoredObject pod, Process process) {
    Copy copy = new Copy(pod, process.getInputStream());
    threads.execute(copy::run);
    return copy;
  }

  void forget(StoredObject pod) {
    logs.remove(pod.uid());
  }

  private synchronized void show(Map<String, String> labels, String line) {
    try {
      output.line(labels, line);
    } catch (RuntimeException e) {
      // The log still needs the rest, which may hold the outcome.
      LOG.debug("Cannot show a step's output", e);
    }
  }

  /** One process's output on its way. */
  final class Copy extends FilterInputStream {
    private final StoredObject pod;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();

    /** Rises before and after each read, so it is odd while one waits. */
    private final AtomicLong reads = new AtomicLong();

    private Copy(StoredObject pod, InputStream pipe) {
      super(pipe);
      this.pod = pod;
    }

    /** Waits for the last line, but not for a process left behind that holds the pipe open. */
    void finish() {
      long seen = reads.get();
      while (!Processes.within(done, SILENCE).join()) {
        long now = reads.get();
        if (now == seen && now % 2 == 1) {
          return;
        }
        seen = now;
      }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      reads.incrementAndGet();
      int count = super.read(bytes, offset, length);
      reads.incrementAndGet();
      if (count > 0) {
        logs.append(pod.uid(), Arrays.copyOfRange(bytes, offset, offset + count));
      }
      return count;
    }

    private void run() {
      try (Lines lines = new Lines(pod.labels());
          InputStream pipe = this) {
        LogFrames.copyWithoutFrames(pipe, lines);
      } catch (IOException e) {
        show(pod.labels(), "the rest of this step's output is lost: " + e.getMessage());
      } finally {
        done.complete(true);
      }
    }
  }

  /** Cuts bytes into lines, and an endless line between two characters. */
  private final class Lines extends OutputStream {
    private final Map<String, String> labels;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    Lines(Map<String, String> labels) {
      this.labels = labels;
    }

    @Override
    public void write(int value) {
      if (value == '\n') {
        end();
        return;
      }
      boolean withinCharacter = (value & 0xC0) == 0x80;
      if (line.size() >= LONGEST_LINE_BYTES + (withinCharacter ? 3 : 0)) {
        end();
      }
      line.write(value);
    }

    @Override
    public void close() {
      if (line.size() > 0) {
        end();
      }
    }

    private void end() {
      String text = line.toString(UTF_8);
      line.reset();
      show(labels, text.endsWith("\r") ? text.substring(0, text.length() - 1) : text);
    }
  }
}
