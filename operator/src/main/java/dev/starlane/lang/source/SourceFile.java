package dev.starlane.lang.source;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** The text of one file, with no byte-order mark and with every line ending as a line feed. */
public final class SourceFile {
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final String path;
  private final String text;

  private SourceFile(String path, String text) {
    this.path = path;
    this.text = text;
  }

  public static SourceFile of(String path, String text) {
    String unmarked =
        !text.isEmpty() && text.charAt(0) == BYTE_ORDER_MARK ? text.substring(1) : text;
    return new SourceFile(path, unmarked.replace("\r\n", "\n").replace('\r', '\n'));
  }

  /** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
  public static SourceFile decode(String path, byte[] bytes) throws ScriptException {
    Charset charset = charsetOf(bytes);
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true);
    SourceFile source = of(path, chars.flip().toString());
    if (result.isError()) {
      throw new ScriptException(
          source.end(), "this is not valid " + charset.name() + "; save the file as UTF-8");
    }
    return source;
  }

  /** Source never holds a zero character, so a zero byte at the start is half of a UTF-16 one. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    int first = Byte.toUnsignedInt(bytes[0]);
    int second = Byte.toUnsignedInt(bytes[1]);
    if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return StandardCharsets.UTF_8;
  }

  public String path() {
    return path;
  }

  public String text() {
    return text;
  }

  public Position position(int line, int column) {
    return new Position(path, line, column, this);
  }

  Optional<String> line(int number) {
    int start = 0;
    for (int line = 1; line < number; line++) {
      start = text.indexOf('\n', start) + 1;
      if (start == 0) {
        return Optional.empty();
      }
    }
    int end = text.indexOf('\n', start);
    return Optional.of(text.substring(start, end < 0 ? text.length() : end));
  }

  private Position end() {
    int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
    return position(line, 1 + text.codePointCount(text.lastIndexOf('\n') + 1, text.length()));
  }
}
