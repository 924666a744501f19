package dev.starlane.authoring.graph;

import com.google.common.graph.Traverser;
import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Argument;
import dev.starlane.lang.syntax.BinaryOperator;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Node;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Resolution;
import dev.starlane.lang.syntax.Resolver;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.UnaryOperator;
import dev.starlane.lang.syntax.Variable;
import dev.starlane.sdk.PackageOutline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkInt;

/**
 * Finds what a step may return, by reading its code with a set of values for each expression. A
 * step's arguments are unknown, and what the top level made is known. An empty set means that the
 * expression never gives a value, as with {@code fail()}.
 */
final class StepReader {
  private static final int MOST_EXPRESSIONS = 200_000;
  private static final int MOST_DEPTH = 250;
  private static final int LOOP_TURNS = 3;

  private record Code(Node function, Resolution names) {}

  private final Object params;
  private final Map<Position, Code> code = new HashMap<>();
  private final Set<Position> running = new HashSet<>();
  private int expressions;
  private int depth;

  StepReader(PackageOutline outline) {
    params = outline.params();
    for (LoadedModule module : outline.modules()) {
      List<Node> functions = new ArrayList<>();
      Set<String> mentioned = new HashSet<>();
      for (Node node :
          Traverser.<Node>forTree(Node::children).depthFirstPreOrder(module.tree().statements())) {
        if (node instanceof Statement.Def || node instanceof Expression.Lambda) {
          functions.add(node);
        } else if (node instanceof Expression.Name name) {
          mentioned.add(name.name());
        }
      }
      // The file has run, so each name that it does not bind is predeclared.
      Resolution names = Resolver.resolve(module.tree(), mentioned);
      functions.forEach(function -> code.put(function.position(), new Code(function, names)));
    }
  }

  Set<PossibleValue> results(ScriptFunction step) {
    expressions = 0;
    Set<PossibleValue> results = invoke(step, Map.of(), true);
    return expressions > MOST_EXPRESSIONS
        ? PossibleValue.either(
            results, Set.of(new PossibleValue.Unknown("too much code to follow")))
        : results;
  }

  static boolean spreads(Expression.Call call) {
    return call.arguments().stream()
        .anyMatch(
            each -> each.kind() == Argument.Kind.STAR || each.kind() == Argument.Kind.STAR_STAR);
  }

  private Set<PossibleValue> invoke(
      ScriptFunction function, Map<String, Set<PossibleValue>> arguments, boolean more) {
    Code found = Objects.requireNonNull(code.get(function.position()));
    return invoke(
        found,
        variable ->
            function.captured(variable).map(value -> Set.of(new PossibleValue.Known(value))),
        arguments,
        more);
  }

  /** With {@code more}, a parameter that has no argument here may still get one. */
  private Set<PossibleValue> invoke(
      Code called,
      Function<Variable, Optional<Set<PossibleValue>>> outer,
      Map<String, Set<PossibleValue>> arguments,
      boolean more) {
    Node function = called.function();
    if (!running.add(function.position())) {
      // Recursion is an error when it runs.
      return Set.of();
    }
    Frame frame = new Frame(called.names(), called.names().scope(function).depth(), outer);
    int position = 0;
    for (Node child : function.children()) {
      if (child instanceof Parameter parameter) {
        Set<PossibleValue> given = parameter.isNamed() ? arguments.get(parameter.name()) : null;
        if (given == null && parameter.kind() == Parameter.Kind.ORDINARY) {
          given = arguments.get(Integer.toString(position));
        }
        if (given == null) {
          given =
              more || parameter.defaultValue() == null
                  ? PossibleValue.unknown(parameter.identifier())
                  : evaluate(parameter.defaultValue(), frame);
        }
        frame.set(parameter.identifier(), given);
        position++;
      }
    }
    if (function instanceof Expression.Lambda lambda) {
      frame.returned.addAll(evaluate(lambda.body(), frame));
    } else if (run(((Statement.Def) function).body(), frame)) {
      frame.returned.add(PossibleValue.Known.NONE);
    }
    running.remove(function.position());
    return frame.returned;
  }

  /** Whether the block may run to its end. */
  private boolean run(List<Statement> block, Frame frame) {
    depth++;
    boolean ends = true;
    for (int i = 0; ends && i < block.size(); i++) {
      ends = run(block.get(i), frame);
    }
    depth--;
    return ends;
  }

  private boolean run(Statement statement, Frame frame) {
    if (statement instanceof Statement.Return exit) {
      frame.returned.addAll(
          exit.value() == null ? Set.of(PossibleValue.Known.NONE) : evaluate(exit.value(), frame));
      return false;
    } else if (statement instanceof Statement.Break || statement instanceof Statement.Continue) {
      frame.mergeInto(frame.atJumps);
      return false;
    } else if (statement instanceof Statement.Evaluate plain) {
      return !evaluate(plain.expression(), frame).isEmpty();
    } else if (statement instanceof Statement.Assign assign) {
      Set<PossibleValue> values = evaluate(assign.value(), frame);
      assign(assign.target(), values, frame);
      return !values.isEmpty();
    } else if (statement instanceof Statement.AugmentedAssign assign) {
      open(evaluate(assign.target(), frame));
      assign(assign.target(), PossibleValue.unknown(assign.target()), frame);
    } else if (statement instanceof Statement.Def def) {
      frame.set(def.name(), Set.of(new PossibleValue.Closure(def, frame)));
    } else if (statement instanceof Statement.If choice) {
      return branch(choice, frame);
    } else if (statement instanceof Statement.For loop) {
      loop(loop, frame);
    }
    return true;
  }

  private boolean branch(Statement.If choice, Frame frame) {
    Map<Variable, Set<PossibleValue>> before = frame.locals;
    Map<Variable, Set<PossibleValue>> after = new HashMap<>();
    List<Integer> possible = new ArrayList<>();
    boolean mayPass = true;
    for (int i = 0; mayPass && i < choice.branches().size(); i++) {
      Statement.Branch branch = choice.branches().get(i);
      Set<PossibleValue> condition = evaluate(branch.condition(), frame);
      if (Lookups.mayBe(true, condition)) {
        possible.add(i);
      }
      mayPass = Lookups.mayBe(false, condition);
    }
    if (mayPass) {
      possible.add(choice.branches().size());
    }
    boolean ends = false;
    for (int index : possible) {
      frame.locals = new HashMap<>(before);
      for (int i = 0; i <= index && i < choice.branches().size(); i++) {
        frame.assume(choice.branches().get(i).condition(), i == index);
      }
      if (run(
          index < choice.branches().size()
              ? choice.branches().get(index).body()
              : choice.otherwise(),
          frame)) {
        frame.mergeInto(after);
        ends = true;
      }
    }
    frame.locals = after;
    return ends;
  }

  private void loop(Statement.For loop, Frame frame) {
    Map<Variable, Set<PossibleValue>> enclosing = frame.atJumps;
    evaluate(loop.iterable(), frame);
    frame.atJumps = new HashMap<>(frame.locals);
    for (int turn = 0; turn < LOOP_TURNS && expressions++ < MOST_EXPRESSIONS; turn++) {
      Map<Variable, Set<PossibleValue>> before = new HashMap<>(frame.atJumps);
      assign(loop.target(), PossibleValue.unknown(loop.target()), frame);
      if (run(loop.body(), frame)) {
        frame.mergeInto(frame.atJumps);
      }
      if (frame.atJumps.equals(before)) {
        break;
      }
      frame.atJumps.replaceAll((variable, values) -> widened(variable, values, before));
      frame.locals = new HashMap<>(frame.atJumps);
    }
    frame.locals = frame.atJumps;
    frame.atJumps = enclosing;
  }

  /** A string that a loop changes may be different on every turn. */
  private static Set<PossibleValue> widened(
      Variable variable, Set<PossibleValue> values, Map<Variable, Set<PossibleValue>> before) {
    Set<PossibleValue> old = before.getOrDefault(variable, values);
    Set<PossibleValue> widened = new LinkedHashSet<>();
    for (PossibleValue value : values) {
      boolean text =
          value instanceof PossibleValue.Template
              || (value instanceof PossibleValue.Known known && known.value() instanceof String);
      widened.add(
          text && !old.contains(value) ? new PossibleValue.Unknown(variable.name()) : value);
    }
    return widened;
  }

  private void assign(Expression target, Set<PossibleValue> values, Frame frame) {
    if (target instanceof Expression.Name name) {
      Set<PossibleValue> named = new LinkedHashSet<>();
      values.forEach(
          value ->
              named.add(
                  value instanceof PossibleValue.Unknown
                      ? new PossibleValue.Unknown(name.name())
                      : value));
      frame.set(name, named);
    } else if (target instanceof Expression.Index index) {
      open(evaluate(index.object(), frame));
    } else if (!(target instanceof Expression.Dot)) {
      int position = 0;
      for (Node child : target.children()) {
        Set<PossibleValue> key = Set.of(new PossibleValue.Known(StarlarkInt.of(position++)));
        assign(
            (Expression) child, Lookups.select(values, key, Set.of(), (Expression) child), frame);
      }
    }
  }

  private static void open(Set<PossibleValue> changed) {
    for (PossibleValue value : changed) {
      if (value instanceof PossibleValue.Table table) {
        table.open = true;
      }
    }
  }

  private Set<PossibleValue> evaluate(Expression expression, Frame frame) {
    if (expressions++ > MOST_EXPRESSIONS || depth > MOST_DEPTH) {
      return Set.of(new PossibleValue.Unknown("too much code to follow"));
    }
    depth++;
    Set<PossibleValue> values = valuesOf(expression, frame);
    depth--;
    return values;
  }

  private Set<PossibleValue> valuesOf(Expression expression, Frame frame) {
    if (expression instanceof Expression.StringLiteral text) {
      return Set.of(new PossibleValue.Known(text.value()));
    } else if (expression instanceof Expression.IntLiteral number) {
      return Set.of(new PossibleValue.Known(StarlarkInt.of(number.value())));
    } else if (expression instanceof Expression.Name name) {
      return frame
          .names
          .variable(name)
          .map(variable -> frame.get(variable).orElseGet(() -> PossibleValue.unknown(name)))
          .orElseGet(() -> Set.of(predeclared(name.name())));
    } else if (expression instanceof Expression.Lambda) {
      return Set.of(new PossibleValue.Closure(expression, frame));
    } else if (expression instanceof Expression.Call call) {
      return call(call, frame);
    } else if (expression instanceof Expression.Dot dot) {
      return Lookups.select(
          evaluate(dot.object(), frame),
          Set.of(new PossibleValue.Known(dot.name())),
          Set.of(),
          dot);
    } else if (expression instanceof Expression.Index index) {
      return Lookups.select(
          evaluate(index.object(), frame), evaluate(index.index(), frame), Set.of(), index);
    } else if (expression instanceof Expression.Conditional choice) {
      Set<PossibleValue> condition = evaluate(choice.condition(), frame);
      return PossibleValue.either(
          Lookups.mayBe(true, condition) ? evaluate(choice.then(), frame) : Set.of(),
          Lookups.mayBe(false, condition) ? evaluate(choice.otherwise(), frame) : Set.of());
    } else if (expression instanceof Expression.Unary not && not.operator() == UnaryOperator.NOT) {
      Set<PossibleValue> operand = evaluate(not.operand(), frame);
      boolean truth = Lookups.mayBe(true, operand);
      return truth == Lookups.mayBe(false, operand)
          ? PossibleValue.unknown(not)
          : Set.of(new PossibleValue.Known(!truth));
    } else if (expression instanceof Expression.Binary binary) {
      return binary(binary, frame);
    } else if (expression instanceof Expression.ListLiteral
        || expression instanceof Expression.TupleLiteral
        || expression instanceof Expression.DictLiteral) {
      return Set.of(table(expression, frame));
    }
    return PossibleValue.unknown(expression);
  }

  private PossibleValue predeclared(String name) {
    return switch (name) {
      case "None" -> PossibleValue.Known.NONE;
      case "True", "False" -> new PossibleValue.Known(name.equals("True"));
      case "params" -> new PossibleValue.Known(params);
      default -> new PossibleValue.Builtin(name);
    };
  }

  private Set<PossibleValue> binary(Expression.Binary binary, Frame frame) {
    Set<PossibleValue> left = evaluate(binary.left(), frame);
    boolean or = binary.operator() == BinaryOperator.OR;
    if (!or && binary.operator() != BinaryOperator.AND) {
      return Lookups.binary(binary, left, evaluate(binary.right(), frame));
    }
    Set<PossibleValue> deciding = new LinkedHashSet<>(left);
    deciding.removeIf(value -> !Lookups.mayBe(or, value));
    return Lookups.mayBe(!or, left)
        ? PossibleValue.either(deciding, evaluate(binary.right(), frame))
        : deciding;
  }

  private PossibleValue table(Expression literal, Frame frame) {
    PossibleValue.Table table = new PossibleValue.Table();
    for (Node child : literal.children()) {
      if (child instanceof Expression.Entry entry) {
        for (PossibleValue key : evaluate(entry.key(), frame)) {
          table.open |= !(key instanceof PossibleValue.Known);
          table.entries.merge(
              key instanceof PossibleValue.Known known ? known.value() : key,
              evaluate(entry.value(), frame),
              PossibleValue::either);
        }
      } else {
        table.entries.put(
            StarlarkInt.of(table.entries.size()), evaluate((Expression) child, frame));
      }
    }
    return table;
  }

  private Set<PossibleValue> call(Expression.Call call, Frame frame) {
    Map<String, Set<PossibleValue>> arguments = new LinkedHashMap<>();
    for (Argument argument : call.arguments()) {
      if (argument.name() != null || argument.kind() == Argument.Kind.POSITIONAL) {
        arguments.put(
            Objects.requireNonNullElse(argument.name(), Integer.toString(arguments.size())),
            evaluate(argument.value(), frame));
      }
    }
    Set<PossibleValue> results = new LinkedHashSet<>();
    if (call.function() instanceof Expression.Dot dot) {
      evaluate(dot.object(), frame)
          .forEach(object -> results.addAll(method(object, dot.name(), arguments, call)));
    } else {
      evaluate(call.function(), frame)
          .forEach(callee -> results.addAll(apply(callee, arguments, call)));
    }
    return results;
  }

  private Set<PossibleValue> method(
      PossibleValue object,
      String name,
      Map<String, Set<PossibleValue>> arguments,
      Expression.Call call) {
    if (name.equals("format")
        && object instanceof PossibleValue.Known known
        && known.value() instanceof String format) {
      return Lookups.format(format, arguments, call);
    }
    boolean dict = object instanceof PossibleValue.Known known && known.value() instanceof Map;
    Set<PossibleValue> field =
        dict ? null : Lookups.table(object).map(table -> table.entries.get(name)).orElse(null);
    if (field != null) {
      Set<PossibleValue> results = new LinkedHashSet<>();
      field.forEach(callee -> results.addAll(apply(callee, arguments, call)));
      return results;
    }
    Set<PossibleValue> key = arguments.get("0");
    if (name.equals("get") && key != null) {
      return Lookups.select(
          Set.of(object),
          key,
          arguments.getOrDefault(
              "1", arguments.getOrDefault("default", Set.of(PossibleValue.Known.NONE))),
          call);
    }
    open(Set.of(object));
    return PossibleValue.unknown(call);
  }

  private Set<PossibleValue> apply(
      PossibleValue callee, Map<String, Set<PossibleValue>> arguments, Expression.Call call) {
    if (callee instanceof PossibleValue.Builtin builtin) {
      return Exits.call(builtin.name(), arguments, call);
    } else if (callee instanceof PossibleValue.Closure closure) {
      return invoke(
          new Code(closure.code(), closure.outer().names),
          closure.outer()::get,
          arguments,
          spreads(call));
    } else if (callee instanceof PossibleValue.Known known
        && known.value() instanceof ScriptFunction function) {
      return invoke(function, arguments, spreads(call));
    } else if (callee instanceof PossibleValue.Known known
        && known.value() instanceof StarlarkCallable builtin) {
      return Exits.call(builtin.getName(), arguments, call);
    }
    return PossibleValue.unknown(call);
  }
}
