package dev.starlane.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/** What a command printed: all of it up to a limit, and past that its start and its end. */
public final class CapturedOutput {
  public static final int WHOLE_BYTES = 8 << 20;
  private static final int END_BYTES = 64 << 10;
  private static final int START_BYTES = WHOLE_BYTES - END_BYTES;

  private final ByteArrayOutputStream start = new ByteArrayOutputStream();
  private byte[] end = new byte[0];
  private long total;

  public static IOException tooLarge() {
    return new IOException("it is over the limit of %d MiB".formatted(WHOLE_BYTES >> 20));
  }

  public synchronized void add(byte[] bytes, int offset, int length) {
    total += length;
    int first = Math.min(length, START_BYTES - start.size());
    start.write(bytes, offset, first);
    int added = Math.min(length - first, END_BYTES);
    if (added > 0) {
      int kept = Math.min(end.length, END_BYTES - added);
      byte[] next = end.length == kept + added ? end : new byte[kept + added];
      System.arraycopy(end, end.length - kept, next, 0, kept);
      System.arraycopy(bytes, offset + length - added, next, kept, added);
      end = next;
    }
  }

  public synchronized boolean isWhole() {
    return total <= WHOLE_BYTES;
  }

  /** Throws when part of it was left out. */
  public synchronized byte[] whole() throws IOException {
    if (!isWhole()) {
      throw tooLarge();
    }
    return joined("");
  }

  /** Bytes that are not UTF-8 become U+FFFD. */
  public synchronized String text() {
    long missing = total - WHOLE_BYTES;
    return new String(joined(missing > 0 ? "\n[" + missing + " bytes left out]\n" : ""), UTF_8);
  }

  private byte[] joined(String gap) {
    return ByteBuffer.allocate(start.size() + gap.length() + end.length)
        .put(start.toByteArray())
        .put(gap.getBytes(UTF_8))
        .put(end)
        .array();
  }
}
