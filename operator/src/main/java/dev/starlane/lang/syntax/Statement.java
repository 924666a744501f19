package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement. A target is a name, a dot, an index, or a list or tuple of targets. */
public sealed interface Statement extends Node {
  record Evaluate(Position position, Expression expression) implements Statement {
    @Override
    public List<Node> children() {
      return List.of(expression);
    }
  }

  record Assign(Position position, Expression target, @Nullable Expression type, Expression value)
      implements Statement {
    @Override
    public List<Node> children() {
      return Children.of(target, type, value);
    }
  }

  record AugmentedAssign(
      Position position,
      Expression target,
      BinaryOperator operator,
      Position operatorPosition,
      Expression value)
      implements Statement {
    @Override
    public List<Node> children() {
      return List.of(target, value);
    }
  }

  record Def(
      Position position,
      Expression.Name name,
      List<Parameter> parameters,
      @Nullable Expression returnType,
      List<Statement> body)
      implements Statement {
    @Override
    public List<Node> children() {
      return Children.concat(
          Children.concat(List.of(name), parameters),
          Children.concat(Children.of(returnType), body));
    }
  }

  /** The branches are the {@code if} and each {@code elif}. */
  record If(Position position, List<Branch> branches, List<Statement> otherwise)
      implements Statement {
    @Override
    public List<Node> children() {
      return Children.concat(branches, otherwise);
    }
  }

  record For(Position position, Expression target, Expression iterable, List<Statement> body)
      implements Statement {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(target, iterable), body);
    }
  }

  record Return(Position position, @Nullable Expression value) implements Statement {
    @Override
    public List<Node> children() {
      return Children.of(value);
    }
  }

  record Break(Position position) implements Statement {}

  record Continue(Position position) implements Statement {}

  record Pass(Position position) implements Statement {}

  record Load(Position position, Expression.StringLiteral module, List<Import> imports)
      implements Statement {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(module), imports);
    }
  }

  record Branch(Position position, Expression condition, List<Statement> body) implements Node {
    @Override
    public List<Node> children() {
      return Children.concat(List.of(condition), body);
    }
  }

  /** One name of a {@code load}: {@code local = "original"}, or the same name for both. */
  record Import(Position position, Expression.Name local, String original) implements Node {
    @Override
    public List<Node> children() {
      return List.of(local);
    }
  }
}
