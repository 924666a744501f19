package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.SourceFile;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes trees of every kind of node, with no help from the parser. */
final class RandomTrees {
  private static final Position AT = SourceFile.of("made.star", "").position(1, 1);
  private static final List<String> NAMES =
      List.of("a", "b", "r", "_x1", "e5", "\u00e9t\u00e9", "notin");
  private static final List<String> PIECES =
      List.of(
          "a",
          "0",
          " ",
          "\"",
          "'",
          "\\",
          "\n",
          "\r",
          "\t",
          "\0",
          "#",
          "\u00e9",
          "\u00a0",
          "\u201c",
          "\ud83d\ude80");

  private final Random random;

  RandomTrees(long seed) {
    random = new Random(seed);
  }

  List<Statement> block(int depth) {
    return some(1, () -> statement(depth));
  }

  private Statement statement(int depth) {
    return switch (random.nextInt(depth == 0 ? 9 : 12)) {
      case 0 -> new Statement.Evaluate(AT, expression(4));
      case 1 -> new Statement.Assign(AT, target(2), null, expression(3));
      case 2 -> new Statement.Assign(AT, name(), expression(2), expression(2));
      case 3 ->
          new Statement.AugmentedAssign(
              AT,
              name(),
              pick(
                  Stream.of(BinaryOperator.values())
                      .filter(each -> each.precedence() >= BinaryOperator.BIT_OR.precedence())
                      .toList()),
              AT,
              expression(2));
      case 4 -> new Statement.Return(AT, maybe(2));
      case 5 -> new Statement.Break(AT);
      case 6 -> new Statement.Continue(AT);
      case 7 -> new Statement.Pass(AT);
      case 8 ->
          new Statement.Load(
              AT, text(), some(1, () -> new Statement.Import(AT, name(), pick(NAMES))));
      case 9 -> new Statement.Def(AT, name(), parameters(true, 1), maybe(1), block(depth - 1));
      case 10 -> new Statement.For(AT, target(2), expression(2), block(depth - 1));
      default ->
          new Statement.If(
              AT,
              some(1, () -> new Statement.Branch(AT, expression(2), block(depth - 1))),
              random.nextBoolean() ? List.of() : block(depth - 1));
    };
  }

  private Expression expression(int depth) {
    int below = depth - 1;
    Supplier<Expression> inner = () -> expression(below);
    Supplier<Expression.Entry> entry = () -> new Expression.Entry(AT, inner.get(), inner.get());
    return switch (random.nextInt(depth == 0 ? 6 : 24)) {
      case 0 -> name();
      case 1 -> new Expression.IntLiteral(AT, new BigInteger(random.nextInt(100), random));
      case 2 ->
          new Expression.FloatLiteral(AT, Math.scalb(random.nextDouble(), random.nextInt(-80, 80)));
      case 3 -> text();
      case 4 ->
          new Expression.BytesLiteral(
              AT, String.join("", some(0, () -> Character.toString(random.nextInt(256)))));
      case 5 -> new Expression.Ellipsis(AT);
      case 6 -> new Expression.ListLiteral(AT, some(0, inner));
      case 7 -> new Expression.TupleLiteral(AT, some(0, inner));
      case 8 -> new Expression.DictLiteral(AT, some(0, entry));
      case 9 -> new Expression.ListComprehension(AT, inner.get(), clauses(below));
      case 10 -> new Expression.DictComprehension(AT, entry.get(), clauses(below));
      case 11 -> new Expression.Conditional(AT, inner.get(), inner.get(), inner.get());
      case 12 -> new Expression.Lambda(AT, parameters(false, below), inner.get());
      case 13 -> new Expression.Dot(AT, inner.get(), pick(NAMES), AT);
      case 14 -> new Expression.Index(AT, inner.get(), AT, inner.get());
      case 15 ->
          new Expression.Slice(AT, inner.get(), AT, maybe(below), maybe(below), maybe(below));
      case 16 -> new Expression.Call(AT, inner.get(), AT, arguments(below));
      case 17, 18 -> new Expression.Unary(AT, pick(List.of(UnaryOperator.values())), inner.get());
      default ->
          new Expression.Binary(
              AT, inner.get(), pick(List.of(BinaryOperator.values())), AT, inner.get());
    };
  }

  private Expression target(int depth) {
    return switch (random.nextInt(depth == 0 ? 1 : 5)) {
      case 0 -> name();
      case 1 -> new Expression.Dot(AT, expression(depth - 1), pick(NAMES), AT);
      case 2 -> new Expression.Index(AT, expression(depth - 1), AT, expression(depth - 1));
      case 3 -> new Expression.ListLiteral(AT, some(1, () -> target(depth - 1)));
      default -> new Expression.TupleLiteral(AT, some(1, () -> target(depth - 1)));
    };
  }

  private List<Expression.Clause> clauses(int depth) {
    Supplier<Expression.Clause> loop =
        () -> new Expression.ForClause(AT, target(depth), expression(depth));
    List<Expression.Clause> clauses = new ArrayList<>(List.of(loop.get()));
    clauses.addAll(
        some(
            0,
            () ->
                random.nextBoolean()
                    ? loop.get()
                    : new Expression.IfClause(AT, expression(depth))));
    return clauses;
  }

  private List<Parameter> parameters(boolean typed, int depth) {
    List<Parameter> parameters = new ArrayList<>();
    for (Parameter.Kind kind : Parameter.Kind.values()) {
      if (random.nextBoolean()) {
        boolean named = kind == Parameter.Kind.ORDINARY || kind == Parameter.Kind.KEYWORD_ONLY;
        parameters.add(
            new Parameter(
                AT,
                kind,
                new Expression.Name(AT, "p" + parameters.size()),
                typed ? maybe(depth) : null,
                named ? maybe(depth) : null));
      }
    }
    return parameters;
  }

  private List<Argument> arguments(int depth) {
    return Stream.of(Argument.Kind.values())
        .filter(kind -> random.nextBoolean())
        .map(
            kind ->
                new Argument(
                    AT,
                    kind,
                    kind == Argument.Kind.KEYWORD ? pick(NAMES) : null,
                    expression(depth)))
        .toList();
  }

  private Expression.Name name() {
    return new Expression.Name(AT, pick(NAMES));
  }

  private Expression.StringLiteral text() {
    return new Expression.StringLiteral(AT, String.join("", some(0, () -> pick(PIECES))));
  }

  private @Nullable Expression maybe(int depth) {
    return random.nextBoolean() ? expression(depth) : null;
  }

  private <T> List<T> some(int least, Supplier<T> item) {
    return Stream.generate(item).limit(least + (long) random.nextInt(3)).toList();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
