package dev.starlane.local.disk;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;

/** What pods have printed, in files by UID. As on a kubelet, only the end of a long log is kept. */
public final class PodLogs {
  private static final long ROTATE_AT_BYTES = 5L * 1024 * 1024;

  private final Path folder;

  public PodLogs(Path folder) {
    this.folder = folder;
  }

  public synchronized void append(String uid, byte[] bytes) throws IOException {
    Path file = current(uid);
    if (Files.exists(file) && Files.size(file) >= ROTATE_AT_BYTES) {
      Files.move(file, older(uid), StandardCopyOption.REPLACE_EXISTING);
    }
    Files.write(file, bytes, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  public synchronized byte[] read(String uid, long tailLines, long limitBytes) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    try {
      for (Path file : List.of(older(uid), current(uid))) {
        if (Files.exists(file)) {
          Files.copy(file, whole);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] log = whole.toByteArray();
    int start = log.length;
    for (long lines = 0; lines < tailLines && start > 0; lines++) {
      do {
        start--;
      } while (start > 0 && log[start - 1] != '\n');
    }
    return Arrays.copyOfRange(log, start, start + (int) Math.min(log.length - start, limitBytes));
  }

  public synchronized void remove(String uid) {
    Folders.remove(current(uid));
    Folders.remove(older(uid));
  }

  private Path current(String uid) {
    return folder.resolve(uid + ".log");
  }

  private Path older(String uid) {
    return folder.resolve(uid + ".log.1");
  }
}
