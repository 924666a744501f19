package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.source.SourceFile;
import java.util.ArrayList;
import java.util.List;

/** Parses a file, and stops at its first syntax error. */
public final class Parser {
  /** How deeply brackets, blocks, lambdas and prefix operators may nest. */
  public static final int MAX_NESTING = 200;

  /**
   * How tall a tree may be, so that its users can recurse. A chain such as {@code a + b + c} is
   * tall without looking nested.
   */
  public static final int MAX_HEIGHT = 1_000;

  private final Tokens tokens;
  private final ExpressionParser expressions;

  private Parser(Tokens tokens) {
    this.tokens = tokens;
    this.expressions = new ExpressionParser(tokens);
  }

  public static SyntaxTree parse(SourceFile source) throws ScriptException {
    Lexer lexer = new Lexer(source);
    List<Statement> statements = new Parser(new Tokens(lexer)).statementsUntil(Token.Kind.END);
    for (Statement statement : statements) {
      checkHeight(statement, 0);
    }
    return new SyntaxTree(source, statements, lexer.comments());
  }

  private static void checkHeight(Node node, int height) throws ScriptException {
    if (height > MAX_HEIGHT) {
      throw new ScriptException(
          node.position(),
          "this chain is longer than the limit of " + MAX_HEIGHT + " operators, calls or branches");
    }
    int below = height + 1;
    for (Node child : node.children()) {
      checkHeight(child, below);
      // The evaluator nests each branch or clause in the one before it.
      if (child instanceof Statement.Branch || child instanceof Expression.Clause) {
        below++;
      }
    }
  }

  private List<Statement> statementsUntil(Token.Kind end) throws ScriptException {
    List<Statement> statements = new ArrayList<>();
    while (!tokens.at(end)) {
      if (tokens.at(Token.Kind.INDENT)) {
        throw new ScriptException(tokens.position(), "unexpected indentation");
      } else if (tokens.at("def")) {
        statements.add(def());
      } else if (tokens.at("if")) {
        statements.add(conditional());
      } else if (tokens.at("for")) {
        statements.add(loop());
      } else {
        statements.addAll(line());
      }
    }
    return List.copyOf(statements);
  }

  private List<Statement> block() throws ScriptException {
    tokens.expect(":");
    if (!tokens.at(Token.Kind.NEWLINE)) {
      return line();
    }
    tokens.next();
    tokens.enter();
    tokens.expect(Token.Kind.INDENT, "an indented block");
    List<Statement> body = statementsUntil(Token.Kind.OUTDENT);
    tokens.next();
    tokens.leave();
    return body;
  }

  private Statement def() throws ScriptException {
    Position start = tokens.next().position();
    Expression.Name name = tokens.name();
    tokens.expect("(");
    List<Parameter> parameters = new SignatureParser(tokens, expressions).defParameters();
    Expression returnType = tokens.accept("->") ? expressions.expression() : null;
    return new Statement.Def(start, name, parameters, returnType, block());
  }

  private Statement conditional() throws ScriptException {
    Position start = tokens.position();
    List<Statement.Branch> branches = new ArrayList<>();
    do {
      branches.add(
          new Statement.Branch(tokens.next().position(), expressions.expression(), block()));
    } while (tokens.at("elif"));
    return new Statement.If(
        start, List.copyOf(branches), tokens.accept("else") ? block() : List.of());
  }

  private Statement loop() throws ScriptException {
    return new Statement.For(
        tokens.next().position(), expressions.loopTarget(), expressions.expressions(), block());
  }

  private List<Statement> line() throws ScriptException {
    List<Statement> statements = new ArrayList<>();
    do {
      statements.add(simple());
    } while (tokens.accept(";") && !tokens.at(Token.Kind.NEWLINE));
    tokens.expect(Token.Kind.NEWLINE, "the end of the line");
    return List.copyOf(statements);
  }

  private Statement simple() throws ScriptException {
    Position start = tokens.position();
    if (tokens.accept("return")) {
      boolean bare = tokens.at(Token.Kind.NEWLINE) || tokens.at(";");
      return new Statement.Return(start, bare ? null : expressions.expressions());
    }
    if (tokens.accept("break")) {
      return new Statement.Break(start);
    }
    if (tokens.accept("continue")) {
      return new Statement.Continue(start);
    }
    if (tokens.accept("pass")) {
      return new Statement.Pass(start);
    }
    return tokens.accept("load") ? load(start) : assignmentOrExpression(start);
  }

  private Statement assignmentOrExpression(Position start) throws ScriptException {
    Expression left = expressions.expressions();
    BinaryOperator operator = ExpressionParser.augmentedOperator(tokens.peek());
    if (operator != null) {
      if (ExpressionParser.isSequence(left)) {
        throw new ScriptException(start, tokens.peek().text() + " takes a single target");
      }
      ExpressionParser.checkTarget(left);
      return new Statement.AugmentedAssign(
          start, left, operator, tokens.next().position(), expressions.expressions());
    }
    Expression type =
        left instanceof Expression.Name && tokens.accept(":") ? expressions.expression() : null;
    if (type == null && !tokens.at("=")) {
      return new Statement.Evaluate(start, left);
    }
    ExpressionParser.checkTarget(left);
    tokens.expect("=");
    return new Statement.Assign(start, left, type, expressions.expressions());
  }

  private Statement load(Position start) throws ScriptException {
    tokens.expect("(");
    Token module = tokens.expect(Token.Kind.STRING, "a file's path in quotes");
    tokens.separator(")");
    List<Statement.Import> imports = new ArrayList<>();
    while (!tokens.accept(")")) {
      imports.add(imported());
      tokens.separator(")");
    }
    if (imports.isEmpty()) {
      throw new ScriptException(start, "load needs at least one name after the path");
    }
    return new Statement.Load(
        start,
        new Expression.StringLiteral(module.position(), module.text()),
        List.copyOf(imports));
  }

  private Statement.Import imported() throws ScriptException {
    Position start = tokens.position();
    String alias = null;
    if (tokens.at(Token.Kind.NAME) && tokens.followedBy("=")) {
      alias = tokens.next().text();
      tokens.next();
    }
    Token original = tokens.expect(Token.Kind.STRING, "a name in quotes");
    if (!Lexer.isName(original.text())) {
      throw new ScriptException(original.position(), "\"" + original.text() + "\" is not a name");
    }
    return new Statement.Import(
        start,
        new Expression.Name(start, alias == null ? original.text() : alias),
        original.text());
  }
}
