package dev.starlane.runner.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.sdk.host.Secrets;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** The step's log. All of it is one stream, so that nothing can land inside or after the frames. */
public final class StepLog {
  private final OutputStream out;
  private final Secrets secrets = new Secrets();
  private boolean midLine;
  private boolean ended;

  public StepLog(OutputStream out) {
    this.out = out;
  }

  public Secrets secrets() {
    return secrets;
  }

  /** A way in for one stream of one command. */
  MaskedOutput stream() {
    return new MaskedOutput(secrets, this::write);
  }

  /** A log that nobody reads any more is no reason to break off a deploy. */
  private synchronized void write(byte[] bytes, int offset, int length) {
    if (ended || length == 0) {
      return;
    }
    midLine = bytes[offset + length - 1] != '\n';
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      ended = true;
    }
  }

  public void line(String text) {
    unmasked(secrets.mask(text));
  }

  private synchronized void unmasked(String text) {
    endLine();
    byte[] bytes = (text + "\n").getBytes(UTF_8);
    write(bytes, 0, bytes.length);
  }

  synchronized void endLine() {
    if (midLine) {
      write(new byte[] {'\n'}, 0, 1);
    }
  }

  /** Writes the last lines. What background processes print from here on is dropped. */
  public synchronized void end(List<String> frames) {
    frames.forEach(this::unmasked);
    ended = true;
  }
}
