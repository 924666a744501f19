package dev.starlane.lang;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.types.Type;
import dev.starlane.lang.types.Types;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lowers annotations, and the expressions that spell a type. */
final class TypeLowering {
  private static final Hook EVALUATE = new TypeHooks.Evaluate();
  private static final Hook SUBSCRIPT = new TypeHooks.Subscript();
  private static final Hook ANNOTATE = new TypeHooks.Annotate();
  private static final Set<String> DECLARING = Set.of("record", "enum");
  private static final Set<String> TYPING = Set.of("typing");

  private final Lowering.Context context;
  private final LoweredCode code;
  private final ExpressionLowering expressions;

  TypeLowering(Lowering.Context context, LoweredCode code, ExpressionLowering expressions) {
    this.context = context;
    this.code = code;
    this.expressions = expressions;
  }

  /** Decided from the text, so that ordinary indexing needs no hook. */
  boolean isSubscript(Expression.Index index) {
    return isBuiltin(index.object(), Types.CONSTRUCTORS)
        || (index.object() instanceof Expression.Dot dot && isBuiltin(dot.object(), TYPING));
  }

  void subscript(Expression.Index index) throws ScriptException {
    expressions.open(SUBSCRIPT, index.bracket());
    expressions.value(index.object());
    code.write(",");
    if (index.index() instanceof Expression.TupleLiteral tuple) {
      code.write("(");
      for (Expression element : tuple.elements()) {
        argument(element);
        code.write(",");
      }
      code.write(")");
    } else {
      argument(index.index());
    }
    code.write(")");
  }

  private void argument(Expression argument) throws ScriptException {
    if (argument instanceof Expression.Ellipsis) {
      code.write(context.file().constant(Types.ELLIPSIS));
    } else {
      expressions.value(argument);
    }
  }

  /** Writes the value of a def. Its annotations are evaluated once, after its defaults. */
  void function(Statement.Def def) throws ScriptException {
    boolean annotated =
        def.returnType() != null || def.parameters().stream().anyMatch(each -> each.type() != null);
    if (annotated) {
      expressions.open(ANNOTATE, def.position());
    }
    expressions.closure(def, def.name(), def.parameters(), def.body());
    if (annotated) {
      for (Parameter parameter : def.parameters()) {
        code.write(",");
        annotation(parameter.type());
      }
      code.write(",");
      annotation(def.returnType());
      code.write(")");
    }
  }

  /** Writes the value of an assignment. */
  void assigned(Statement.Assign assign) throws ScriptException {
    String name = assign.target() instanceof Expression.Name target ? target.name() : null;
    if (assign.type() != null) {
      expressions.open(
          new TypeHooks.Assigned(name == null ? "value" : name), assign.value().position());
      annotation(assign.type());
      code.write(",");
    }
    if (name != null
        && assign.value() instanceof Expression.Call call
        && isBuiltin(call.function(), DECLARING)) {
      expressions.open(new TypeHooks.Declare(name), assign.position());
      expressions.value(call);
      code.write(")");
    } else {
      expressions.value(assign.value());
    }
    if (assign.type() != null) {
      code.write(")");
    }
  }

  private void annotation(@Nullable Expression type) throws ScriptException {
    if (type == null) {
      code.write(context.file().constant(Type.Special.ANY));
    } else {
      expressions.open(EVALUATE, type.position());
      expressions.value(type);
      code.write(")");
    }
  }

  private boolean isBuiltin(Expression expression, Set<String> names) {
    return expression instanceof Expression.Name name
        && names.contains(name.name())
        && context.resolution().variable(name).isEmpty();
  }
}
