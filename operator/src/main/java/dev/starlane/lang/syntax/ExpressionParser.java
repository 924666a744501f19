package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses expressions, by recursive descent and precedence climbing. */
final class ExpressionParser {
  private static final Map<String, BinaryOperator> OPERATORS = operators();

  private final Tokens tokens;

  ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
  }

  private static Map<String, BinaryOperator> operators() {
    Map<String, BinaryOperator> bySymbol = new HashMap<>();
    for (BinaryOperator operator : BinaryOperator.values()) {
      bySymbol.put(operator.symbol(), operator);
    }
    // After an operand, "not" can only begin "not in".
    bySymbol.put("not", BinaryOperator.NOT_IN);
    return Map.copyOf(bySymbol);
  }

  /** The operator of an augmented assignment such as {@code +=}, if the token is one. */
  static @Nullable BinaryOperator augmentedOperator(Token token) {
    String text = token.text();
    if (token.kind() != Token.Kind.SYMBOL || !text.endsWith("=")) {
      return null;
    }
    BinaryOperator operator = OPERATORS.get(text.substring(0, text.length() - 1));
    return operator == null || operator.isComparison() ? null : operator;
  }

  /** One expression, or a tuple without parentheses. */
  Expression expressions() throws ScriptException {
    Expression first = expression();
    return tokens.at(",") ? restOfTuple(first.position(), first) : first;
  }

  private Expression restOfTuple(Position start, Expression first) throws ScriptException {
    List<Expression> elements = new ArrayList<>(List.of(first));
    while (tokens.accept(",") && !tokens.at(")") && !tokens.at("]") && !tokens.at("=")) {
      if (tokens.at(Token.Kind.NEWLINE)) {
        throw new ScriptException(
            tokens.position(), "a tuple that ends in a comma needs parentheses");
      }
      elements.add(expression());
    }
    return new Expression.TupleLiteral(start, List.copyOf(elements));
  }

  Expression expression() throws ScriptException {
    if (tokens.at("lambda")) {
      return lambda(true);
    }
    Expression then = binary(0);
    if (!tokens.accept("if")) {
      return then;
    }
    Expression condition = binary(0);
    tokens.expect("else");
    tokens.enter();
    Expression otherwise = expression();
    tokens.leave();
    return new Expression.Conditional(then.position(), then, condition, otherwise);
  }

  /** In a comprehension's clause, an "if" starts the next clause. */
  private Expression unconditional() throws ScriptException {
    return tokens.at("lambda") ? lambda(false) : binary(0);
  }

  private Expression lambda(boolean allowConditional) throws ScriptException {
    tokens.enter();
    Position start = tokens.next().position();
    List<Parameter> parameters = new SignatureParser(tokens, this).lambdaParameters();
    Expression body = allowConditional ? expression() : unconditional();
    tokens.leave();
    return new Expression.Lambda(start, parameters, body);
  }

  private Expression binary(int weakest) throws ScriptException {
    Expression left =
        tokens.at("not") && weakest <= BinaryOperator.NOT_PRECEDENCE
            ? prefixed(UnaryOperator.NOT)
            : unary();
    boolean compared = false;
    while (true) {
      if (tokens.at("**")) {
        throw new ScriptException(tokens.position(), "Starlark has no ** operator");
      }
      BinaryOperator operator =
          tokens.at(Token.Kind.SYMBOL) ? OPERATORS.get(tokens.peek().text()) : null;
      if (operator == null || operator.precedence() < weakest) {
        return left;
      }
      Position position = tokens.next().position();
      if (operator == BinaryOperator.NOT_IN) {
        tokens.expect("in");
      }
      if (compared && operator.isComparison()) {
        throw new ScriptException(
            position, "comparisons cannot be chained; join them with \"and\"");
      }
      compared = operator.isComparison();
      left =
          new Expression.Binary(
              left.position(), left, operator, position, binary(operator.precedence() + 1));
    }
  }

  private Expression unary() throws ScriptException {
    if (tokens.at("-")) {
      return prefixed(UnaryOperator.MINUS);
    }
    if (tokens.at("+")) {
      return prefixed(UnaryOperator.PLUS);
    }
    return tokens.at("~") ? prefixed(UnaryOperator.INVERT) : primary();
  }

  private Expression prefixed(UnaryOperator operator) throws ScriptException {
    tokens.enter();
    Position start = tokens.next().position();
    Expression operand =
        operator == UnaryOperator.NOT ? binary(BinaryOperator.NOT_PRECEDENCE) : unary();
    tokens.leave();
    return new Expression.Unary(start, operator, operand);
  }

  private Expression primary() throws ScriptException {
    Expression result = operand();
    while (true) {
      if (tokens.accept(".")) {
        Expression.Name field = tokens.name();
        result = new Expression.Dot(result.position(), result, field.name(), field.position());
      } else if (tokens.at("(") || tokens.at("[")) {
        tokens.enter();
        Token open = tokens.next();
        result =
            open.is("(")
                ? new Expression.Call(
                    result.position(),
                    result,
                    open.position(),
                    new SignatureParser(tokens, this).arguments())
                : subscript(result, open.position());
        tokens.leave();
      } else {
        return result;
      }
    }
  }

  private Expression subscript(Expression object, Position bracket) throws ScriptException {
    Expression start = tokens.at(":") ? null : expressions();
    if (start != null && !tokens.at(":")) {
      tokens.expect("]");
      return new Expression.Index(object.position(), object, bracket, start);
    }
    tokens.expect(":");
    Expression stop = tokens.at(":") || tokens.at("]") ? null : expression();
    Expression step = tokens.accept(":") && !tokens.at("]") ? expression() : null;
    tokens.expect("]");
    return new Expression.Slice(object.position(), object, bracket, start, stop, step);
  }

  private Expression operand() throws ScriptException {
    Position start = tokens.position();
    return switch (tokens.peek().kind()) {
      case NAME -> tokens.name();
      case INT -> new Expression.IntLiteral(start, Lexer.intValue(tokens.next().text()));
      case FLOAT -> floatLiteral(tokens.next());
      case STRING -> new Expression.StringLiteral(start, tokens.next().text());
      case BYTES -> new Expression.BytesLiteral(start, tokens.next().text());
      default -> tokens.accept("...") ? new Expression.Ellipsis(start) : bracketed();
    };
  }

  private static Expression floatLiteral(Token token) throws ScriptException {
    double value = Double.parseDouble(token.text());
    if (Double.isInfinite(value)) {
      throw new ScriptException(token.position(), "this number is too large for a float");
    }
    return new Expression.FloatLiteral(token.position(), value);
  }

  private Expression bracketed() throws ScriptException {
    if (!tokens.at("(") && !tokens.at("[") && !tokens.at("{")) {
      throw tokens.expected("an expression");
    }
    tokens.enter();
    Token open = tokens.next();
    Expression result =
        switch (open.text()) {
          case "(" -> parenthesized(open.position());
          case "[" -> list(open.position());
          default -> dict(open.position());
        };
    tokens.leave();
    return result;
  }

  private Expression parenthesized(Position start) throws ScriptException {
    if (tokens.accept(")")) {
      return new Expression.TupleLiteral(start, List.of());
    }
    Expression first = expression();
    Expression result = tokens.at(",") ? restOfTuple(start, first) : first;
    tokens.expect(")");
    return result;
  }

  private Expression list(Position start) throws ScriptException {
    List<Expression> elements = new ArrayList<>();
    while (!tokens.accept("]")) {
      Expression element = expression();
      if (elements.isEmpty() && tokens.at("for")) {
        return new Expression.ListComprehension(start, element, clauses("]"));
      }
      elements.add(element);
      tokens.separator("]");
    }
    return new Expression.ListLiteral(start, List.copyOf(elements));
  }

  private Expression dict(Position start) throws ScriptException {
    List<Expression.Entry> entries = new ArrayList<>();
    while (!tokens.accept("}")) {
      Expression key = expression();
      tokens.expect(":");
      Expression.Entry entry = new Expression.Entry(key.position(), key, expression());
      if (entries.isEmpty() && tokens.at("for")) {
        return new Expression.DictComprehension(start, entry, clauses("}"));
      }
      entries.add(entry);
      tokens.separator("}");
    }
    return new Expression.DictLiteral(start, List.copyOf(entries));
  }

  private List<Expression.Clause> clauses(String closing) throws ScriptException {
    List<Expression.Clause> clauses = new ArrayList<>();
    while (!tokens.accept(closing)) {
      Position start = tokens.position();
      if (tokens.accept("for")) {
        Expression target = loopTarget();
        clauses.add(new Expression.ForClause(start, target, binary(0)));
      } else if (tokens.accept("if")) {
        clauses.add(new Expression.IfClause(start, unconditional()));
      } else {
        throw tokens.expected("\"for\", \"if\" or \"" + closing + "\"");
      }
    }
    return List.copyOf(clauses);
  }

  /** What follows "for", up to and including the "in". */
  Expression loopTarget() throws ScriptException {
    Expression target = primary();
    if (tokens.at(",")) {
      List<Expression> elements = new ArrayList<>(List.of(target));
      while (tokens.accept(",") && !tokens.at("in")) {
        elements.add(primary());
      }
      target = new Expression.TupleLiteral(target.position(), List.copyOf(elements));
    }
    checkTarget(target);
    tokens.expect("in");
    return target;
  }

  static void checkTarget(Node target) throws ScriptException {
    if (isSequence(target)) {
      for (Node element : target.children()) {
        checkTarget(element);
      }
    } else if (!(target instanceof Expression.Name
        || target instanceof Expression.Dot
        || target instanceof Expression.Index)) {
      throw new ScriptException(
          target.position(), "cannot assign to this; only to a name, a field or an element");
    }
  }

  static boolean isSequence(Node node) {
    return node instanceof Expression.TupleLiteral || node instanceof Expression.ListLiteral;
  }
}
