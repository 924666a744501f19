package dev.starlane.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * All that a numbered release is made from. Planning and every step evaluate this and nothing else.
 *
 * @param inputs the Release's {@code spec.inputs}, a JSON object
 * @param environments the namespace's Environments, sorted by name
 */
public record Snapshot(
    String packageName,
    int number,
    String revision,
    Source source,
    String inputs,
    List<TargetEnvironment> environments) {

  /** The key that holds {@link #toBytes} in a snapshot's ConfigMap. */
  public static final String KEY = "snapshot";

  private static final int FORMAT = 1;

  record Header(
      int format,
      String packageName,
      int number,
      String revision,
      String entry,
      String inputs,
      List<TargetEnvironment> environments,
      List<FileSize> files) {}

  record FileSize(String path, int size) {}

  /** One line of JSON, then the files' bytes end to end; all of it gzipped. */
  public byte[] toBytes() {
    List<FileSize> sizes = new ArrayList<>();
    source.files().forEach((path, bytes) -> sizes.add(new FileSize(path, bytes.length)));
    Header header =
        new Header(
            FORMAT, packageName, number, revision, source.entry(), inputs, environments, sizes);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes((Json.write(header) + "\n").getBytes(UTF_8));
    source.files().values().forEach(out::writeBytes);
    return Gzip.compress(out.toByteArray());
  }

  public static Snapshot fromBytes(byte[] compressed) {
    byte[] bytes = Gzip.expand(compressed);
    int at = 0;
    while (at < bytes.length && bytes[at] != '\n') {
      at++;
    }
    Header header = RecordJson.read(new String(bytes, 0, at++, UTF_8), Header.class);
    if (header.format() != FORMAT) {
      throw new IllegalArgumentException(
          "the snapshot has format " + header.format() + ", which needs a newer Starlane");
    }
    SortedMap<String, byte[]> files = new TreeMap<>();
    for (FileSize file : header.files()) {
      files.put(file.path(), Arrays.copyOfRange(bytes, at, at + file.size()));
      at += file.size();
    }
    return new Snapshot(
        header.packageName(),
        header.number(),
        header.revision(),
        new Source(header.entry(), files),
        header.inputs(),
        header.environments());
  }

  public String digest() {
    return Digests.ofParts(
        List.of(
            packageName,
            Integer.toString(number),
            revision,
            source.digest(),
            inputs,
            Json.write(environments)));
  }
}
