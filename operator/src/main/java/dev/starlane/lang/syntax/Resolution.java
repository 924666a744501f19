package dev.starlane.lang.syntax;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.source.ScriptException;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/** What each name in a tree refers to, and everything that is wrong with its names and jumps. */
public final class Resolution {
  private final IdentityHashMap<Expression.Name, Variable> variables;
  private final IdentityHashMap<Node, Scope> scopes;
  private final Scope topLevel;
  private final List<ScriptException> errors;

  Resolution(
      IdentityHashMap<Expression.Name, Variable> variables,
      IdentityHashMap<Node, Scope> scopes,
      Scope topLevel,
      List<ScriptException> errors) {
    this.variables = variables;
    this.scopes = scopes;
    this.topLevel = topLevel;
    this.errors = errors;
  }

  /** Empty for a name that is predeclared, or undefined. */
  public Optional<Variable> variable(Expression.Name name) {
    return Optional.ofNullable(variables.get(name));
  }

  /** The scope of a def or lambda in the tree. */
  public Scope scope(Node function) {
    return requireNonNull(scopes.get(function));
  }

  public Scope topLevel() {
    return topLevel;
  }

  /** In source order. */
  public List<ScriptException> errors() {
    return errors;
  }
}
