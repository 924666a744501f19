package dev.starlane.lang;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Argument;
import dev.starlane.lang.syntax.BinaryOperator;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Node;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Resolution;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.Variable;
import dev.starlane.lang.value.StarlarkBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import org.jspecify.annotations.Nullable;

/**
 * Lowers expressions. What it writes for one is always a primary, so precedence cannot go wrong.
 */
final class ExpressionLowering {
  private static final Hook SLICE = new Hooks.Slice();
  private static final Hook INDEXED = new Hooks.Indexed();
  private static final Hook KEY = new Hooks.Key();
  private static final Hook ITERATE = new Hooks.Iterate();

  private final Lowering.Context context;
  private final LoweredFile file;
  private final LoweredCode code;
  private final TypeLowering types;

  ExpressionLowering(Lowering.Context context, LoweredCode code) {
    this.context = context;
    this.file = context.file();
    this.code = code;
    this.types = new TypeLowering(context, code, this);
  }

  TypeLowering types() {
    return types;
  }

  void value(Expression expression) throws ScriptException {
    if (expression instanceof Expression.Name name) {
      name(name);
    } else if (expression instanceof Expression.StringLiteral string) {
      code.write(file.constant(string.value()));
    } else if (expression instanceof Expression.IntLiteral number) {
      code.write(file.constant(StarlarkInt.of(number.value())));
    } else if (expression instanceof Expression.FloatLiteral number) {
      code.write(file.constant(StarlarkFloat.of(number.value())));
    } else if (expression instanceof Expression.Call call) {
      call(call);
    } else if (expression instanceof Expression.Dot dot) {
      hook(new Hooks.Attribute(dot.name()), dot.namePosition(), dot.object());
    } else if (expression instanceof Expression.Index index && types.isSubscript(index)) {
      types.subscript(index);
    } else if (expression instanceof Expression.Index index) {
      hook(INDEXED, index.bracket(), index.object());
      code.at(index.bracket()).write("[");
      hook(KEY, index.bracket(), index.index());
      code.write("]");
    } else if (expression instanceof Expression.Slice slice) {
      hook(SLICE, slice.bracket(), slice.object(), slice.start(), slice.stop(), slice.step());
    } else if (expression instanceof Expression.Binary binary) {
      binary(binary);
    } else if (expression instanceof Expression.Unary unary) {
      code.at(unary.position()).write("(" + unary.operator().symbol() + " ");
      value(unary.operand());
      code.write(")");
    } else if (expression instanceof Expression.Conditional conditional) {
      code.write("(");
      value(conditional.then());
      code.write(" if ");
      value(conditional.condition());
      code.write(" else ");
      value(conditional.otherwise());
      code.write(")");
    } else if (expression instanceof Expression.Lambda lambda) {
      closure(
          lambda,
          null,
          lambda.parameters(),
          List.of(new Statement.Return(lambda.body().position(), lambda.body())));
    } else if (expression instanceof Expression.BytesLiteral bytes) {
      code.write(file.constant(new StarlarkBytes(bytes.latin1())));
    } else if (expression instanceof Expression.Ellipsis) {
      throw new ScriptException(
          expression.position(), "\"...\" is allowed only in a type, as in tuple[int, ...]");
    } else {
      container(expression);
    }
  }

  void valueOrNone(@Nullable Expression expression) throws ScriptException {
    if (expression == null) {
      code.write("None");
    } else {
      value(expression);
    }
  }

  private void name(Expression.Name name) {
    Optional<Variable> variable = context.resolution().variable(name);
    code.at(name.position())
        .write(
            variable.isPresent()
                ? file.variable(variable.get())
                : file.constant(context.interpreter().predeclared(name.name())));
  }

  private void container(Expression expression) throws ScriptException {
    if (expression instanceof Expression.ListLiteral list) {
      elements("[", list.elements(), "]");
    } else if (expression instanceof Expression.TupleLiteral tuple) {
      elements("(", tuple.elements(), ")");
    } else if (expression instanceof Expression.DictLiteral dict) {
      code.write("{");
      for (Expression.Entry entry : dict.entries()) {
        entry(entry);
        code.write(",");
      }
      code.write("}");
    } else if (expression instanceof Expression.ListComprehension list) {
      Hook count = startCount(list.position());
      code.write("[");
      value(list.element());
      clauses(list.clauses());
      code.write(" if ");
      hook(count, list.position());
      code.write("])");
    } else if (expression instanceof Expression.DictComprehension dict) {
      Hook count = startCount(dict.position());
      code.write("{");
      entry(dict.entry());
      clauses(dict.clauses());
      code.write(" if ");
      hook(count, dict.position());
      code.write("})");
    } else {
      throw new IllegalArgumentException(
          "no lowering for the expression at " + expression.position());
    }
  }

  private void elements(String opening, List<Expression> elements, String closing)
      throws ScriptException {
    code.write(opening);
    for (Expression element : elements) {
      value(element);
      code.write(",");
    }
    code.write(closing);
  }

  /** Opens a bracket, which the caller closes after the comprehension. */
  private Hook startCount(Position position) {
    Hook count = new Hooks.Count();
    code.write("(");
    open(count, position);
    code.write("True) and ");
    return count;
  }

  private void entry(Expression.Entry entry) throws ScriptException {
    hook(KEY, entry.position(), entry.key());
    code.at(entry.position()).write(":");
    value(entry.value());
  }

  private void clauses(List<Expression.Clause> clauses) throws ScriptException {
    for (Expression.Clause clause : clauses) {
      code.write(" ");
      if (clause instanceof Expression.ForClause loop) {
        loopHeader(loop.target(), loop.iterable());
        code.write(" if ");
        turn(loop.position());
      } else if (clause instanceof Expression.IfClause filter) {
        code.write("if ");
        value(filter.condition());
      }
    }
  }

  void loopHeader(Expression target, Expression iterable) throws ScriptException {
    code.at(target.position()).write("for ");
    target(target);
    code.write(" in ");
    hook(ITERATE, iterable.position(), iterable);
  }

  void turn(Position loop) throws ScriptException {
    hook(new Hooks.Turn(context.interpreter().budget()), loop);
  }

  void target(Node target) throws ScriptException {
    if (target instanceof Expression.Dot dot) {
      hook(new Hooks.FieldTarget(dot.name()), dot.namePosition(), dot.object());
      code.at(dot.namePosition()).write(".value");
    } else if (target instanceof Expression.Name || target instanceof Expression.Index) {
      value((Expression) target);
    } else {
      code.write("[");
      for (Node element : target.children()) {
        target(element);
        code.write(",");
      }
      code.write("]");
    }
  }

  private void binary(Expression.Binary binary) throws ScriptException {
    BinaryOperator operator = binary.operator();
    if (operator == BinaryOperator.AND || operator == BinaryOperator.OR) {
      code.write("(");
      value(binary.left());
      code.write(" " + operator.symbol() + " ");
      value(binary.right());
      code.write(")");
    } else {
      hook(
          new Hooks.Binary(context.interpreter().operators(), operator, false),
          binary.operatorPosition(),
          binary.left(),
          binary.right());
    }
  }

  private void call(Expression.Call call) throws ScriptException {
    int positional = 0;
    List<String> keywords = new ArrayList<>();
    for (Argument argument : call.arguments()) {
      if (argument.name() != null) {
        keywords.add(argument.name());
      } else if (argument.kind() == Argument.Kind.POSITIONAL) {
        positional++;
      }
    }
    open(new Hooks.Call(positional, keywords), call.site());
    value(call.function());
    for (Argument argument : call.arguments()) {
      code.at(argument.position())
          .write(
              switch (argument.kind()) {
                case POSITIONAL, KEYWORD -> ",";
                case STAR -> ",*";
                case STAR_STAR -> ",**";
              });
      value(argument.value());
    }
    code.write(")");
  }

  /** Writes the value of a def, which has a name, or of a lambda, without its annotations. */
  void closure(
      Node function,
      Expression.@Nullable Name name,
      List<Parameter> parameters,
      List<Statement> body)
      throws ScriptException {

    Resolution resolution = context.resolution();
    FunctionCode shared =
        new FunctionCode(
            name == null ? "lambda" : name.name(),
            function.position(),
            parameters,
            resolution.scope(function),
            name == null ? null : resolution.variable(name).orElseThrow(),
            context.interpreter().budget());
    open(new Hooks.Close(shared), function.position());
    String lowered =
        function instanceof Statement.Def def && def.returnType() != null
            ? Lowering.checkedFunction(context, shared, def.returnType().position(), body)
            : Lowering.function(context, shared.name(), function.position(), body);
    code.write(lowered).write(",e");
    for (Parameter parameter : parameters) {
      if (parameter.defaultValue() != null) {
        code.write(",");
        value(parameter.defaultValue());
      }
    }
    code.write(")");
  }

  private void hook(Hook hook, Position position, @Nullable Expression... operands)
      throws ScriptException {
    open(hook, position);
    for (Expression operand : operands) {
      valueOrNone(operand);
      code.write(",");
    }
    code.write(")");
  }

  /** Starts a call of a hook, whose errors will point at the position. The caller closes it. */
  void open(Hook hook, Position position) {
    code.at(position).write(file.constant(hook)).write("(");
  }
}
