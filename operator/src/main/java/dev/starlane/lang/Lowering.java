package dev.starlane.lang;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Resolution;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.SyntaxTree;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lowers the statements of one function into a {@link LoweredFile}, in one pass. */
final class Lowering {
  /** What the functions of one file are lowered with. */
  record Context(LoweredFile file, Resolution resolution, Interpreter interpreter) {}

  private final Context context;
  private final LoweredCode code;
  private final ExpressionLowering expressions;

  private final @Nullable Hook resultCheck;

  private Lowering(Context context, LoweredCode code, @Nullable Hook resultCheck) {
    this.resultCheck = resultCheck;
    this.context = context;
    this.code = code;
    this.expressions = new ExpressionLowering(context, code);
  }

  static LoweredFile lower(SyntaxTree tree, Resolution resolution, Interpreter interpreter)
      throws ScriptException {
    LoweredFile file = new LoweredFile(tree.source().path());
    function(
        new Context(file, resolution, interpreter),
        ScriptException.Frame.TOP_LEVEL,
        tree.source().position(1, 1),
        tree.statements());
    return file;
  }

  /** Returns the function's lowered name. */
  static String function(Context context, String name, Position position, List<Statement> body)
      throws ScriptException {
    LoweredCode code = new LoweredCode(name, position);
    String loweredName = context.file().add(code);
    new Lowering(context, code, null)
        .block(body.isEmpty() ? List.of(new Statement.Pass(position)) : body);
    return loweredName;
  }

  /** A function with a result type. Running off its end returns None, blamed on the annotation. */
  static String checkedFunction(
      Context context, FunctionCode function, Position annotation, List<Statement> body)
      throws ScriptException {
    LoweredCode code = new LoweredCode(function.name(), function.position());
    String loweredName = context.file().add(code);
    Lowering lowering = new Lowering(context, code, new TypeHooks.Result(function));
    lowering.block(body);
    lowering.block(List.of(new Statement.Return(annotation, null)));
    return loweredName;
  }

  private void result(Statement.Return result) throws ScriptException {
    code.write("return ");
    if (resultCheck == null) {
      expressions.valueOrNone(result.value());
    } else {
      expressions.open(resultCheck, result.position());
      expressions.valueOrNone(result.value());
      code.write(")");
    }
  }

  private void block(List<Statement> body) throws ScriptException {
    code.indent();
    for (Statement statement : body) {
      code.newLine(statement.position());
      statement(statement);
    }
    code.outdent();
  }

  private void statement(Statement statement) throws ScriptException {
    if (statement instanceof Statement.Evaluate evaluate) {
      expressions.value(evaluate.expression());
    } else if (statement instanceof Statement.Assign assign) {

      assignTo(assign.target());
      expressions.types().assigned(assign);
    } else if (statement instanceof Statement.AugmentedAssign assign) {
      augmented(assign);
    } else if (statement instanceof Statement.Def def) {
      assignTo(def.name());
      expressions.types().function(def);

    } else if (statement instanceof Statement.If conditional) {
      conditional(conditional);
    } else if (statement instanceof Statement.For loop) {
      loop(loop);
    } else if (statement instanceof Statement.Return result) {
      result(result);
    } else if (statement instanceof Statement.Load load) {
      load(load);
    } else if (statement instanceof Statement.Break) {
      code.write("break");
    } else if (statement instanceof Statement.Continue) {
      code.write("continue");
    } else if (statement instanceof Statement.Pass) {
      code.write("pass");
    } else {
      throw new IllegalArgumentException(
          "no lowering for the statement at " + statement.position());
    }
  }

  private void assignTo(Expression target) throws ScriptException {
    expressions.target(target);
    code.at(target.position()).write(" = ");
  }

  /** The target's parts go into temporaries, so that each is evaluated once, before the value. */
  private void augmented(Statement.AugmentedAssign assign) throws ScriptException {
    Hook operator = new Hooks.Binary(context.interpreter().operators(), assign.operator(), true);
    if (assign.target() instanceof Expression.Index index) {
      temporary("object", index.object());
      temporary("key", index.index());
      code.at(index.bracket()).write("object[key] = ");
      expressions.open(operator, assign.operatorPosition());
      code.at(index.bracket()).write("object[key]");
    } else if (assign.target() instanceof Expression.Dot dot) {
      temporary("object", dot.object());
      expressions.open(new Hooks.FieldTarget(dot.name()), dot.namePosition());
      code.write("object).value = ");
      expressions.open(operator, assign.operatorPosition());
      expressions.open(new Hooks.Attribute(dot.name()), dot.namePosition());
      code.write("object)");
    } else {
      assignTo(assign.target());
      expressions.open(operator, assign.operatorPosition());
      expressions.value(assign.target());
    }
    code.write(", ");
    expressions.value(assign.value());
    code.write(")");
  }

  private void temporary(String name, Expression value) throws ScriptException {
    code.write(name + " = ");
    expressions.value(value);
    code.newLine(value.position());
  }

  private void conditional(Statement.If conditional) throws ScriptException {
    boolean first = true;
    for (Statement.Branch branch : conditional.branches()) {
      if (!first) {
        code.newLine(branch.position());
      }
      code.write(first ? "if " : "elif ");
      first = false;
      expressions.value(branch.condition());
      code.write(":");
      block(branch.body());
    }
    if (!conditional.otherwise().isEmpty()) {
      code.newLine(conditional.position()).write("else:");
      block(conditional.otherwise());
    }
  }

  private void loop(Statement.For loop) throws ScriptException {
    expressions.loopHeader(loop.target(), loop.iterable());
    code.write(":").indent();
    code.newLine(loop.position());
    expressions.turn(loop.position());
    code.outdent();
    block(loop.body());
  }

  private void load(Statement.Load load) throws ScriptException {
    expressions.open(
        new Hooks.Load(context.interpreter(), load.module()), load.module().position());
    code.write(")");
    for (Statement.Import imported : load.imports()) {
      code.newLine(imported.position());
      assignTo(imported.local());
      expressions.open(
          new Hooks.Import(context.interpreter(), load.module(), imported.original()),
          imported.position());
      code.write(")");
    }
  }
}
