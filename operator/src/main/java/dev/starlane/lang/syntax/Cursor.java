package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.SourceFile;

/** Moves through source text, keeping count of the line and column. */
final class Cursor {
  static final int END = -1;

  private final SourceFile source;
  private final String text;
  private int offset;
  private int line = 1;
  private int column = 1;

  Cursor(SourceFile source) {
    this.source = source;
    this.text = source.text();
  }

  int peek() {
    return peek(0);
  }

  /** Counts in UTF-16 units, so it is only for looking past ASCII. */
  int peek(int ahead) {
    return offset + ahead < text.length() ? text.codePointAt(offset + ahead) : END;
  }

  int next() {
    int c = peek();
    if (c == END) {
      return c;
    }
    offset += Character.charCount(c);
    if (c == '\n') {
      line++;
      column = 1;
    } else {
      column++;
    }
    return c;
  }

  /** Moves past the ASCII text, if it comes next. */
  boolean accept(String expected) {
    if (!text.startsWith(expected, offset)) {
      return false;
    }
    for (int i = 0; i < expected.length(); i++) {
      next();
    }
    return true;
  }

  int offset() {
    return offset;
  }

  String since(int start) {
    return text.substring(start, offset);
  }

  Position position() {
    return source.position(line, column);
  }

  /** The value of an ASCII digit in that base, or -1. */
  static int digit(int c, int base) {
    return c >= 0 && c < 128 ? Character.digit(c, base) : -1;
  }
}
