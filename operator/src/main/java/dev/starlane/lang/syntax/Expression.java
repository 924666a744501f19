package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression. Parentheses that only group leave no node. */
public sealed interface Expression extends Node {
  record Name(Position position, String name) implements Expression {}

  record IntLiteral(Position position, BigInteger value) implements Expression {}

  record FloatLiteral(Position position, double value) implements Expression {}

  record StringLiteral(Position position, String value) implements Expression {}

  /** Each character of {@code latin1} is one byte. */
  record BytesLiteral(Position position, String latin1) implements Expression {}

  /** The {@code ...} of {@code tuple[int, ...]}. */
  record Ellipsis(Position position) implements Expression {}

  record ListLiteral(Position position, List<Expression> elements) implements Expression {
    @Override
    public List<Node> children() {
      return List.copyOf(elements);
    }
  }

  record TupleLiteral(Position position, List<Expression> elements) implements Expression {
    @Override
    public List<Node> children() {
      return List.copyOf(elements);
    }
  }

  record DictLiteral(Position position, List<Entry> entries) implements Expression {
    @Override
    public List<Node> children() {
      return List.copyOf(entries);
    }
  }

  record ListComprehension(Position position, Expression element, List<Clause> clauses)
      implements Expression {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(element), clauses);
    }
  }

  record DictComprehension(Position position, Entry entry, List<Clause> clauses)
      implements Expression {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(entry), clauses);
    }
  }

  record Unary(Position position, UnaryOperator operator, Expression operand)
      implements Expression {
    @Override
    public List<Node> children() {
      return List.of(operand);
    }
  }

  record Binary(
      Position position,
      Expression left,
      BinaryOperator operator,
      Position operatorPosition,
      Expression right)
      implements Expression {
    @Override
    public List<Node> children() {
      return List.of(left, right);
    }
  }

  record Conditional(Position position, Expression then, Expression condition, Expression otherwise)
      implements Expression {
    @Override
    public List<Node> children() {
      return List.of(then, condition, otherwise);
    }
  }

  record Lambda(Position position, List<Parameter> parameters, Expression body)
      implements Expression {
    @Override
    public List<Node> children() {
      return Children.concat(parameters, List.of(body));
    }
  }

  record Dot(Position position, Expression object, String name, Position namePosition)
      implements Expression {
    @Override
    public List<Node> children() {
      return List.of(object);
    }
  }

  record Index(Position position, Expression object, Position bracket, Expression index)
      implements Expression {
    @Override
    public List<Node> children() {
      return List.of(object, index);
    }
  }

  record Slice(
      Position position,
      Expression object,
      Position bracket,
      @Nullable Expression start,
      @Nullable Expression stop,
      @Nullable Expression step)
      implements Expression {
    @Override
    public List<Node> children() {
      return Children.of(object, start, stop, step);
    }
  }

  record Call(
      Position position, Expression function, Position parenthesis, List<Argument> arguments)
      implements Expression {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(function), arguments);
    }

    /** Where an error about this call points: at the function's name, when it has one. */
    public Position site() {
      if (function instanceof Dot dot) {
        return dot.namePosition();
      }
      return function instanceof Name ? function.position() : parenthesis;
    }
  }

  /** The {@code key: value} of a dict. */
  record Entry(Position position, Expression key, Expression value) implements Node {
    @Override
    public List<Node> children() {
      return List.of(key, value);
    }
  }

  /** A clause of a comprehension. The first is always a {@link ForClause}. */
  sealed interface Clause extends Node {}

  record ForClause(Position position, Expression target, Expression iterable) implements Clause {
    @Override
    public List<Node> children() {
      return List.of(target, iterable);
    }
  }

  record IfClause(Position position, Expression condition) implements Clause {
    @Override
    public List<Node> children() {
      return List.of(condition);
    }
  }
}
