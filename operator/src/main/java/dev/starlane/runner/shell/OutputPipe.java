package dev.starlane.runner.shell;

import dev.starlane.process.Waits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The FIFO behind one of a command's output streams.
 *
 * <p>A background child holds it open, so its end is not the command's. When the command exits the
 * runner writes a mark behind all that the command wrote. It reads on past the mark, since closing
 * the FIFO would kill such a child at its next line.
 */
final class OutputPipe {
  /** Takes bytes that are only valid during the call. */
  interface Sink {
    void accept(byte[] bytes, int offset, int length);
  }

  /** Its first byte occurs in it only once, so a failed match never hides the start of another. */
  private final byte[] mark =
      ("\u00ff" + Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE))
          .getBytes(StandardCharsets.ISO_8859_1);

  private final FileChannel writer;
  private final Sink echo;
  private final CompletableFuture<Boolean> marked = new CompletableFuture<>();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
  private @Nullable Sink capture;
  private int matched;

  /** Everything goes to {@code echo}; only what precedes the mark goes to {@code capture}. */
  OutputPipe(Path fifo, Sink capture, Sink echo) throws IOException {
    this.capture = capture;
    this.echo = echo;
    writer = Fifos.openWithoutWaiting(fifo);
    InputStream reader = Files.newInputStream(fifo);
    Waits.inBackground("output", () -> pump(reader));
  }

  /** Returns once all that was written before this call has been passed on. */
  void finish() throws IOException {
    try (writer) {
      writer.write(ByteBuffer.wrap(mark));
    }
    if (!marked.join()) {
      throw new IOException("its output cannot be read");
    }
  }

  /** Completes after {@link #finish}, when no process holds the FIFO any more. */
  CompletableFuture<Boolean> closed() {
    return closed;
  }

  private void pump(InputStream reader) {
    byte[] buffer = new byte[64 << 10];
    try (reader) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        int at = capture == null ? 0 : passUpToMark(buffer, count);
        echo.accept(buffer, at, count - at);
      }
    } catch (IOException e) {
      marked.complete(false);
    } finally {
      closed.complete(true);
    }
  }

  /** Returns how many bytes it used. Those that may begin the mark are held back. */
  private int passUpToMark(byte[] buffer, int count) {
    int at = 0;
    while (at < count) {
      if (matched == 0 ? mayBeginMark(buffer, at, count) : buffer[at] == mark[matched]) {
        at++;
        if (++matched == mark.length) {
          capture = null;
          marked.complete(true);
          break;
        }
      } else if (matched > 0) {
        pass(mark, 0, matched);
        matched = 0;
      } else {
        int start = at;
        while (at < count && !mayBeginMark(buffer, at, count)) {
          at++;
        }
        pass(buffer, start, at - start);
      }
    }
    return at;
  }

  private boolean mayBeginMark(byte[] buffer, int at, int count) {
    return buffer[at] == mark[0] && (at + 1 == count || buffer[at + 1] == mark[1]);
  }

  private void pass(byte[] bytes, int offset, int length) {
    Objects.requireNonNull(capture).accept(bytes, offset, length);
    echo.accept(bytes, offset, length);
  }
}
