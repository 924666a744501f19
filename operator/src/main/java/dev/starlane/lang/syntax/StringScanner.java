package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.nio.charset.StandardCharsets;

/** Reads one string or bytes literal. */
final class StringScanner {
  private static final String SHORT_ESCAPES = "abfnrtv\\'\"";
  private static final String SHORT_ESCAPE_VALUES = "\007\b\f\n\r\t\013\\'\"";

  private final Cursor cursor;
  private final boolean raw;
  private final boolean bytes;
  private final StringBuilder value = new StringBuilder();

  StringScanner(Cursor cursor, boolean raw, boolean bytes) {
    this.cursor = cursor;
    this.raw = raw;
    this.bytes = bytes;
  }

  /** The cursor is at the opening quote; {@code start} is where the prefix began. */
  Token scan(Position start) throws ScriptException {
    String quote = Character.toString(cursor.next());
    boolean triple = cursor.accept(quote + quote);
    String closing = triple ? quote.repeat(3) : quote;
    while (!cursor.accept(closing)) {
      int c = cursor.peek();
      if (c == Cursor.END || (c == '\n' && !triple)) {
        throw new ScriptException(start, "this string has no closing " + closing);
      }
      if (c != '\\' || cursor.peek(1) == Cursor.END) {
        append(cursor.next());
      } else if (raw) {
        append(cursor.next());
        append(cursor.next());
      } else {
        escape();
      }
    }
    return new Token(bytes ? Token.Kind.BYTES : Token.Kind.STRING, value.toString(), start);
  }

  private void escape() throws ScriptException {
    Position start = cursor.position();
    cursor.next();
    if (Cursor.digit(cursor.peek(), 8) >= 0) {
      appendByte(start, digits(start, 8, 1, 3));
      return;
    }
    int c = cursor.next();
    switch (c) {
      case '\n' -> {}
      case 'x' -> appendByte(start, digits(start, 16, 2, 2));
      case 'u' -> appendCodePoint(start, digits(start, 16, 4, 4));
      case 'U' -> appendCodePoint(start, digits(start, 16, 8, 8));
      default -> {
        int index = SHORT_ESCAPES.indexOf(c);
        if (index < 0) {
          throw new ScriptException(
              start,
              "invalid escape sequence \\"
                  + Character.toString(c)
                  + "; write \\\\ for a backslash, or use a raw string, r\"...\"");
        }
        value.append(SHORT_ESCAPE_VALUES.charAt(index));
      }
    }
  }

  private long digits(Position start, int base, int least, int most) throws ScriptException {
    long number = 0;
    int count = 0;
    while (count < most && Cursor.digit(cursor.peek(), base) >= 0) {
      number = number * base + Cursor.digit(cursor.next(), base);
      count++;
    }
    if (count < least) {
      throw new ScriptException(start, "this escape needs " + least + " hexadecimal digits");
    }
    return number;
  }

  private void appendByte(Position start, long number) throws ScriptException {
    if (number > 0xFF) {
      throw new ScriptException(start, "an octal escape cannot be above \\377");
    }
    if (number > 0x7F && !bytes) {
      throw new ScriptException(
          start,
          String.format("this escape is not ASCII; write \\u%04x for that character", number));
    }
    value.append((char) number);
  }

  private void appendCodePoint(Position start, long number) throws ScriptException {
    if (number > Character.MAX_CODE_POINT
        || (number >= Character.MIN_SURROGATE && number <= Character.MAX_SURROGATE)) {
      throw new ScriptException(start, String.format("U+%04X is not a Unicode character", number));
    }
    append((int) number);
  }

  private void append(int codePoint) {
    if (bytes) {
      byte[] encoded = Character.toString(codePoint).getBytes(StandardCharsets.UTF_8);
      value.append(new String(encoded, StandardCharsets.ISO_8859_1));
    } else {
      value.appendCodePoint(codePoint);
    }
  }
}
