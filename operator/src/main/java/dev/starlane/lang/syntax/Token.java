package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;

/** The text of a string or bytes token is its value; that of any other is its spelling. */
record Token(Kind kind, String text, Position position) {
  /** A {@code SYMBOL} is a keyword or punctuation. */
  enum Kind {
    NAME,
    SYMBOL,
    INT,
    FLOAT,
    STRING,
    BYTES,
    NEWLINE,
    INDENT,
    OUTDENT,
    END
  }

  boolean is(String symbol) {
    return kind == Kind.SYMBOL && text.equals(symbol);
  }

  String describe() {
    return switch (kind) {
      case NAME, SYMBOL -> "\"" + text + "\"";
      case INT, FLOAT -> "a number";
      case STRING, BYTES -> "a string";
      case NEWLINE -> "the end of the line";
      case INDENT -> "an indented line";
      case OUTDENT -> "the end of the block";
      case END -> "the end of the file";
    };
  }
}
