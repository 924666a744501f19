package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import org.jspecify.annotations.Nullable;

/** The parsers' view of the lexer: two tokens of look-ahead, and how deeply they have nested. */
final class Tokens {
  private final Lexer lexer;
  private Token current;
  private @Nullable Token following;
  private int depth;

  Tokens(Lexer lexer) throws ScriptException {
    this.lexer = lexer;
    this.current = lexer.next();
  }

  Token peek() {
    return current;
  }

  Position position() {
    return current.position();
  }

  boolean at(String symbol) {
    return current.is(symbol);
  }

  boolean at(Token.Kind kind) {
    return current.kind() == kind;
  }

  boolean followedBy(String symbol) throws ScriptException {
    if (following == null) {
      following = lexer.next();
    }
    return following.is(symbol);
  }

  Token next() throws ScriptException {
    Token taken = current;
    current = following == null ? lexer.next() : following;
    following = null;
    return taken;
  }

  boolean accept(String symbol) throws ScriptException {
    boolean found = at(symbol);
    if (found) {
      next();
    }
    return found;
  }

  Token expect(String symbol) throws ScriptException {
    if (!at(symbol)) {
      throw expected("\"" + symbol + "\"");
    }
    return next();
  }

  Token expect(Token.Kind kind, String what) throws ScriptException {
    if (!at(kind)) {
      throw expected(what);
    }
    return next();
  }

  Expression.Name name() throws ScriptException {
    Token token = expect(Token.Kind.NAME, "a name");
    return new Expression.Name(token.position(), token.text());
  }

  /** Moves past the comma after an element of a list that ends at {@code closing}. */
  void separator(String closing) throws ScriptException {
    if (!at(closing) && !accept(",")) {
      throw expected("\",\" or \"" + closing + "\"");
    }
  }

  ScriptException expected(String what) {
    return new ScriptException(
        position(), "syntax error: expected " + what + ", found " + current.describe());
  }

  void enter() throws ScriptException {
    if (++depth > Parser.MAX_NESTING) {
      throw new ScriptException(
          position(), "this is nested deeper than the limit of " + Parser.MAX_NESTING + " levels");
    }
  }

  void leave() {
    depth--;
  }
}
