package dev.starlane.lang;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Scope;
import dev.starlane.lang.syntax.Variable;
import dev.starlane.lang.types.TypeCheck;
import java.util.List;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkThread;
import org.jspecify.annotations.Nullable;

/** What all the closures made from one def or lambda share. */
final class FunctionCode {
  private final String name;
  private final Position position;
  private final Signature signature;
  private final Scope scope;
  private final @Nullable Variable variable;
  private final Budget budget;
  private boolean running;

  /** Those of the closure that is running. With no recursion there is at most one. */
  private @Nullable Annotations annotations;

  /** {@code variable} is the one that a def binds; a lambda has none. */
  FunctionCode(
      String name,
      Position position,
      List<Parameter> parameters,
      Scope scope,
      @Nullable Variable variable,
      Budget budget) {
    this.name = name;
    this.position = position;
    this.signature = new Signature(name, parameters);
    this.scope = scope;
    this.variable = variable;
    this.budget = budget;
  }

  String name() {
    return name;
  }

  Position position() {
    return position;
  }

  Signature signature() {
    return signature;
  }

  void checkResult(Object value) throws EvalException {
    TypeCheck.require(
        requireNonNull(annotations).result(),
        value,
        "result",
        () -> "the result of " + name + "()");
  }

  @Nullable Variable variable() {
    return variable;
  }

  /**
   * Any closure of the same def counts as recursion, or making closures would get around the ban.
   */
  Object run(
      StarlarkThread thread,
      Object lowered,
      Activation outer,
      Object[] arguments,
      @Nullable Annotations types)
      throws EvalException, InterruptedException {
    if (running) {
      throw new EvalException(
          "function \""
              + name
              + "\" called recursively. Starlark has no recursion; loop with \"for\", or repeat a step with a cycle of wait(fn, delay)");
    }
    budget.enterCall();
    running = true;
    annotations = types;
    try {
      return Starlark.fastcall(
          thread, lowered, new Object[] {outer.enter(scope, arguments)}, new Object[0]);
    } finally {
      running = false;
      budget.leaveCall();
    }
  }
}
