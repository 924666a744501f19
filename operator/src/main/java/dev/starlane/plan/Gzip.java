package dev.starlane.plan;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The compression of snapshots and plans. */
public final class Gzip {
  /** A forged ConfigMap must not be able to fill the operator's heap. */
  static final int MOST_EXPANDED_BYTES = 32 * 1024 * 1024;

  private Gzip() {}

  public static byte[] compress(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  public static byte[] expand(byte[] bytes) {
    try (GZIPInputStream zip = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
      byte[] expanded = zip.readNBytes(MOST_EXPANDED_BYTES + 1);
      if (expanded.length > MOST_EXPANDED_BYTES) {
        throw new IllegalArgumentException("it is over 32 MiB when expanded");
      }
      return expanded;
    } catch (IOException e) {
      throw new IllegalArgumentException("it is damaged: " + e.getMessage(), e);
    }
  }
}
