package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.source.SourceFile;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * Turns source text into tokens, on demand, so that the first error in the file is the one told.
 */
final class Lexer {
  /** Reading a number takes time quadratic in its length. */
  private static final int MAX_DIGITS = 10_000;

  private static final Set<String> KEYWORDS =
      Set.of(
          "and",
          "break",
          "continue",
          "def",
          "elif",
          "else",
          "for",
          "if",
          "in",
          "lambda",
          "load",
          "not",
          "or",
          "pass",
          "return");

  /** The specification also reserves {@code assert}, but code written for starlark-go uses it. */
  private static final Set<String> RESERVED =
      Set.of(
          "as",
          "async",
          "await",
          "class",
          "del",
          "except",
          "finally",
          "from",
          "global",
          "import",
          "is",
          "nonlocal",
          "raise",
          "try",
          "while",
          "with",
          "yield");

  /** Each comes before any that is a prefix of it. */
  private static final List<String> PUNCTUATION =
      List.of(
          "(", ")", "[", "]", "{", "}", ",", ":", ";", "==", "=", "...", ".", "//=", "<<=", ">>=",
          "**", "//", "<<", ">>", "!=", "<=", ">=", "->", "+=", "-=", "*=", "/=", "%=", "&=", "|=",
          "^=", "+", "-", "*", "/", "%", "&", "|", "^", "~", "<", ">");

  private final Cursor cursor;
  private final Deque<Token> ready = new ArrayDeque<>();
  private final Deque<Token> brackets = new ArrayDeque<>();
  private final Deque<String> indents = new ArrayDeque<>(List.of(""));
  private final List<SyntaxTree.Comment> comments = new ArrayList<>();
  private boolean atLineStart = true;

  Lexer(SourceFile source) {
    this.cursor = new Cursor(source);
  }

  List<SyntaxTree.Comment> comments() {
    return List.copyOf(comments);
  }

  Token next() throws ScriptException {
    while (ready.isEmpty()) {
      scan();
    }
    return ready.remove();
  }

  private void scan() throws ScriptException {
    if (atLineStart) {
      startLine();
      return;
    }
    skipBlanks();
    skipComment();
    Position start = cursor.position();
    int c = cursor.peek();
    if (c == Cursor.END && !brackets.isEmpty()) {
      Token open = brackets.element();
      throw new ScriptException(open.position(), "this " + open.describe() + " is never closed");
    } else if (c == Cursor.END || c == '\n') {
      cursor.next();
      if (brackets.isEmpty()) {
        ready.add(new Token(Token.Kind.NEWLINE, "", start));
        atLineStart = true;
      }
    } else if (c == '"' || c == '\'') {
      ready.add(new StringScanner(cursor, false, false).scan(start));
    } else if (isDigit(c) || (c == '.' && isDigit(cursor.peek(1)))) {
      ready.add(number(start));
    } else if (startsName(c)) {
      ready.add(word(start));
    } else if (!cursor.accept("\\\n")) {
      ready.add(punctuation(start));
    }
  }

  private void startLine() throws ScriptException {
    int start = cursor.offset();
    skipBlanks();
    String indent = cursor.since(start);
    skipComment();
    if (cursor.accept("\n")) {
      return;
    }
    if (cursor.peek() == Cursor.END) {
      indentTo("");
      ready.add(new Token(Token.Kind.END, "", cursor.position()));
      return;
    }
    if (Character.isSpaceChar(cursor.peek())) {
      throw new ScriptException(cursor.position(), unexpected(cursor.peek()));
    }
    indentTo(indent);
    atLineStart = false;
  }

  /** Indents are compared as text, so no meaning depends on how wide a tab is. */
  private void indentTo(String indent) throws ScriptException {
    String current = indents.element();
    if (indent.equals(current)) {
      return;
    }
    Position position = cursor.position();
    if (indent.startsWith(current)) {
      indents.push(indent);
      ready.add(new Token(Token.Kind.INDENT, "", position));
      return;
    }
    if (!current.startsWith(indent)) {
      throw new ScriptException(
          position, "the indentation mixes tabs and spaces; indent this line as those above it");
    }
    while (indents.element().length() > indent.length()) {
      indents.pop();
      ready.add(new Token(Token.Kind.OUTDENT, "", position));
    }
    if (!indents.element().equals(indent)) {
      throw new ScriptException(position, "this indentation matches no enclosing block");
    }
  }

  private void skipBlanks() {
    while (cursor.peek() == ' ' || cursor.peek() == '\t' || cursor.peek() == '\f') {
      cursor.next();
    }
  }

  private void skipComment() {
    if (cursor.peek() != '#') {
      return;
    }
    Position position = cursor.position();
    cursor.next();
    int start = cursor.offset();
    while (cursor.peek() != '\n' && cursor.peek() != Cursor.END) {
      cursor.next();
    }
    comments.add(new SyntaxTree.Comment(position, cursor.since(start)));
  }

  private Token word(Position position) throws ScriptException {
    int start = cursor.offset();
    while (continuesName(cursor.peek())) {
      cursor.next();
    }
    String word = cursor.since(start);
    if (cursor.peek() == '"' || cursor.peek() == '\'') {
      if (word.equals("r") || word.equals("b") || word.equals("rb") || word.equals("br")) {
        return new StringScanner(cursor, word.contains("r"), word.contains("b")).scan(position);
      }
      if (word.equals("f")) {
        throw new ScriptException(position, "Starlark has no f-strings; use \"{}\".format(value)");
      }
    }
    if (RESERVED.contains(word)) {
      throw new ScriptException(position, reserved(word));
    }
    return new Token(KEYWORDS.contains(word) ? Token.Kind.SYMBOL : Token.Kind.NAME, word, position);
  }

  private static String reserved(String word) {
    return switch (word) {
      case "while" ->
          "Starlark has no \"while\"; loop with \"for\", or repeat a step with a cycle of wait(fn, delay)";
      case "import" -> "Starlark has no \"import\"; use load(\"./file.star\", \"name\")";
      case "is" -> "Starlark has no \"is\"; compare with == or !=";
      case "raise" -> "Starlark has no \"raise\"; use fail(message)";
      default -> "\"" + word + "\" is a reserved word, which Starlark does not allow";
    };
  }

  private Token number(Position position) throws ScriptException {
    int start = cursor.offset();
    int base = cursor.peek() == '0' ? baseOf(cursor.peek(1)) : 10;
    boolean isFloat = false;
    if (base == 10) {
      skipDigits(10);
      isFloat = fractionAndExponent();
    } else {
      cursor.next();
      cursor.next();
      if (Cursor.digit(cursor.peek(), base) < 0) {
        throw new ScriptException(
            position, "invalid number: no digits after " + cursor.since(start));
      }
      skipDigits(base);
    }
    String text = cursor.since(start);
    if (isDigit(cursor.peek()) || cursor.peek() == '_') {
      throw new ScriptException(
          position, "invalid number: it cannot hold \"" + Character.toString(cursor.peek()) + "\"");
    }
    if (text.length() > MAX_DIGITS) {
      throw new ScriptException(
          position, "this number is longer than the limit of " + MAX_DIGITS + " digits");
    }
    if (base == 10 && !isFloat && text.startsWith("0") && text.chars().anyMatch(c -> c != '0')) {
      throw new ScriptException(
          position, "a number cannot start with 0; for octal, write 0o" + text.substring(1));
    }
    return new Token(isFloat ? Token.Kind.FLOAT : Token.Kind.INT, text, position);
  }

  private boolean fractionAndExponent() {
    boolean fraction = cursor.accept(".");
    skipDigits(10);
    boolean signed = cursor.peek(1) == '+' || cursor.peek(1) == '-';
    boolean exponent =
        (cursor.peek() == 'e' || cursor.peek() == 'E') && isDigit(cursor.peek(signed ? 2 : 1));
    if (exponent) {
      cursor.next();
      cursor.next();
      skipDigits(10);
    }
    return fraction || exponent;
  }

  /** The value of an {@code INT} token's text. */
  static BigInteger intValue(String text) {
    int base = text.length() > 1 ? baseOf(text.charAt(1)) : 10;
    return new BigInteger(base == 10 ? text : text.substring(2), base);
  }

  private static int baseOf(int letter) {
    return switch (letter) {
      case 'x', 'X' -> 16;
      case 'o', 'O' -> 8;
      case 'b', 'B' -> 2;
      default -> 10;
    };
  }

  private void skipDigits(int base) {
    while (Cursor.digit(cursor.peek(), base) >= 0) {
      cursor.next();
    }
  }

  private Token punctuation(Position position) throws ScriptException {
    for (String symbol : PUNCTUATION) {
      if (cursor.accept(symbol)) {
        Token token = new Token(Token.Kind.SYMBOL, symbol, position);
        if ("([{".contains(symbol)) {
          brackets.push(token);
        } else if (")]}".contains(symbol)) {
          brackets.poll();
        }
        return token;
      }
    }
    throw new ScriptException(position, unexpected(cursor.peek()));
  }

  private static String unexpected(int c) {
    String code = String.format("U+%04X", c);
    if (c >= 0x2018 && c <= 0x201F) {
      return "this is a smart quote (" + code + "); use a plain \" or '";
    }
    if (c == 0xA0 || c == 0x2007 || c == 0x202F) {
      return "this is a no-break space (" + code + "); use a plain space";
    }
    if (c == '\\') {
      return "outside a string, a backslash must be the last character of its line";
    }
    if (c > ' ' && c < 0x7F) {
      return "unexpected character \"" + Character.toString(c) + "\"";
    }
    String name = Character.getName(c);
    return "unexpected character " + code + (name == null ? "" : " (" + name + ")");
  }

  static boolean isName(String text) {
    return !text.isEmpty()
        && startsName(text.codePointAt(0))
        && text.codePoints().allMatch(Lexer::continuesName)
        && !KEYWORDS.contains(text)
        && !RESERVED.contains(text);
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private static boolean startsName(int c) {
    return c == '_' || Character.isLetter(c);
  }

  private static boolean continuesName(int c) {
    int type = Character.getType(c);
    return startsName(c)
        || Character.isDigit(c)
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK;
  }
}
