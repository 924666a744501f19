package dev.starlane.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Paths as UTF-8, whatever the locale. Java encodes a path's text in the locale's character set,
 * which may be ASCII, but takes the escapes of a URI as bytes.
 */
public final class Utf8Paths {
  private Utf8Paths() {}

  /** The path itself when it is absolute. */
  public static Path resolve(Path folder, String path) {
    String absolute = path.startsWith("/") ? path : text(folder) + "/" + path;
    StringBuilder uri = new StringBuilder("file://");
    for (byte each : absolute.replaceAll("/+", "/").getBytes(UTF_8)) {
      uri.append(each == '/' ? "/" : "%" + HexFormat.of().toHexDigits(each));
    }
    return Path.of(URI.create(uri.toString()));
  }

  /** Always absolute. */
  public static String text(Path path) {
    String text = path.toUri().getPath();
    return text.length() > 1 && text.endsWith("/") ? text.substring(0, text.length() - 1) : text;
  }

  public static String name(Path path) {
    String text = text(path);
    return text.substring(text.lastIndexOf('/') + 1);
  }
}
