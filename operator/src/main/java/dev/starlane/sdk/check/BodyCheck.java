package dev.starlane.sdk.check;

import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.BinaryOperator;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Node;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.Variable;
import dev.starlane.lang.types.Type;
import dev.starlane.lang.types.Types;
import dev.starlane.sdk.check.ParsedFiles.ParsedFile;
import dev.starlane.sdk.value.RefValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Reads every function of one file without running it. Only a variable that is bound in one place
 * is known, and what is not known fits everything.
 */
final class BodyCheck {
  private static final Set<String> ADDABLE =
      Set.of("str", "int", "float", "list", "tuple", "dict", "None", "bool");

  private final ParsedFile file;
  private final ParsedFiles files;
  private final @Nullable LoadedModule module;
  private final Members members;
  private final Map<Variable, InferredValue> variables;
  private final Map<Position, Findings> all;
  private Findings findings = new Findings();
  private Set<String> probed = new HashSet<>();
  private String function = "";
  private Type result = Type.Special.ANY;
  private int branches;
  private boolean mayHaveReturned;

  /**
   * @param module the file's values, if it ran
   * @param variables shared with the checks of the files that this one loads
   * @param all receives each function's findings, by its position
   */
  BodyCheck(
      ParsedFile file,
      ParsedFiles files,
      @Nullable LoadedModule module,
      Members members,
      Map<Variable, InferredValue> variables,
      Map<Position, Findings> all) {
    this.file = file;
    this.files = files;
    this.module = module;
    this.members = members;
    this.variables = variables;
    this.all = all;
  }

  void check() {
    all.put(file.tree().source().position(0, 0), findings);
    file.resolution().topLevel().variables().forEach(this::declare);
    file.tree().statements().forEach(this::statement);
  }

  private void declare(Variable variable) {
    Node binding = file.onlyBinding(variable);
    Object value =
        module == null || variable.kind() == Variable.Kind.LOCAL
            ? null
            : module.lookup(variable.name()).orElse(null);
    if (value != null
        && (binding instanceof Statement.Assign
            || binding instanceof Statement.Def
            || binding instanceof Statement.Import)) {
      variables.put(variable, members.global(value));
    } else if (binding instanceof Statement.Def def) {
      variables.put(variable, InferredValue.ofFunction(signature(def)));
    } else if (binding instanceof Statement.Import imported) {
      Optional.ofNullable(files.origin(imported))
          .flatMap(origin -> origin.global(imported.original()))
          .map(variables::get)
          .ifPresent(inferred -> variables.put(variable, inferred));
    }
  }

  private CallSignature signature(Statement.Def def) {
    return CallSignature.written(
        def.name().name(),
        def.position(),
        def.parameters(),
        slot -> type(def.parameters().get(slot).type()),
        type(def.returnType()));
  }

  private void statement(Statement statement) {
    if (statement instanceof Statement.Def def) {
      CallSignature signature = signature(def);
      learn(def.name(), InferredValue.ofFunction(signature));
      function(def, signature, def.parameters(), def.body());
    } else if (statement instanceof Statement.Assign assign) {
      InferredValue value = visit(assign.value());
      Type declared = type(assign.type());
      if (assign.target() instanceof Expression.Name name) {
        expect(
            declared,
            value,
            assign.value().position(),
            name.name(),
            "variable \"" + name.name() + "\"");
        learn(
            name,
            declared != Type.Special.ANY
                ? InferredValue.ofType(declared)
                : value.is("None") ? InferredValue.NOTHING : value.stored());
      } else {
        assign.target().children().forEach(this::visit);
      }
    } else if (statement instanceof Statement.Return exit) {
      Expression value = exit.value();
      expect(
          result,
          value == null ? InferredValue.ofValue(Starlark.NONE) : visit(value),
          value == null ? exit.position() : value.position(),
          "result",
          "the result of " + function + "()");
      mayHaveReturned = true;
    } else if (statement instanceof Statement.If conditional) {
      visit(conditional.branches().get(0).condition());
      maybe(conditional.branches().get(0).body());
      maybe(conditional.children().subList(1, conditional.children().size()));
    } else if (statement instanceof Statement.For loop) {
      InferredValue items = visit(loop.iterable());
      if (loop.target() instanceof Expression.Name name
          && items.type() instanceof Type.ListOf list) {
        learn(name, InferredValue.ofType(list.element()));
      }
      maybe(loop.body());
    } else if (statement instanceof Statement.Evaluate bare) {
      visit(bare.expression());
      requireReturned(bare.expression());
    } else {
      statement.children().forEach(this::visit);
    }
  }

  private void requireReturned(Expression bare) {
    if (bare instanceof Expression.Call call
        && call.function() instanceof Expression.Name name
        && file.resolution().variable(name).isEmpty()
        && (CallCheck.HANDOVERS.contains(name.name()) || name.name().equals("abort"))) {
      fault(
          new ScriptException(
              call.site(),
              "%s() takes effect only when the step returns it; write \"return %s(...)\""
                  .formatted(name.name(), name.name())));
    }
  }

  private void function(
      Node node, CallSignature signature, List<Parameter> parameters, List<Statement> body) {
    BodyCheck inner = new BodyCheck(file, files, module, members, variables, all);
    inner.function = signature.name();
    inner.result = signature.result();
    inner.probed = new HashSet<>(probed);
    inner.findProbes(node);
    all.put(node.position(), inner.findings);
    for (int slot = 0; slot < parameters.size(); slot++) {
      Parameter parameter = parameters.get(slot);
      if (parameter.defaultValue() != null) {
        visit(parameter.defaultValue());
      }
      if (parameter.isNamed()) {
        learn(parameter.identifier(), InferredValue.ofType(signature.slots().get(slot).type()));
      }
    }
    body.forEach(inner::statement);
  }

  /**
   * Finds variables that the code tests with {@code type} or the like. Such code expects other
   * types too, so nothing is assumed about them.
   */
  private void findProbes(Node node) {
    if (node instanceof Expression.Call call
        && call.function() instanceof Expression.Name name
        && Set.of("type", "hasattr", "dir", "isinstance").contains(name.name())
        && !call.arguments().isEmpty()) {
      Expression subject = call.arguments().get(0).value();
      while (subject instanceof Expression.Dot dot) {
        subject = dot.object();
      }
      if (subject instanceof Expression.Name variable) {
        probed.add(variable.name());
      }
    }
    node.children().forEach(this::findProbes);
  }

  private void learn(Expression.Name name, InferredValue inferred) {
    file.resolution()
        .variable(name)
        .filter(variable -> file.onlyBinding(variable) != null)
        .ifPresent(variable -> variables.putIfAbsent(variable, inferred));
  }

  private void maybe(List<? extends Node> nodes) {
    branches++;
    nodes.forEach(this::visit);
    branches--;
  }

  private InferredValue visit(Node node) {
    if (node instanceof Statement statement) {
      statement(statement);
    } else if (node instanceof Expression.Name name) {
      return probed.contains(name.name()) ? InferredValue.NOTHING : lookUp(name);
    } else if (node instanceof Expression.StringLiteral text) {
      return InferredValue.ofValue(text.value());
    } else if (node instanceof Expression.IntLiteral number) {
      return InferredValue.ofValue(StarlarkInt.of(number.value()));
    } else if (node instanceof Expression.FloatLiteral number) {
      return InferredValue.ofValue(StarlarkFloat.of(number.value()));
    } else if (node instanceof Expression.ListLiteral list) {
      List<Object> values = constants(list.elements());
      return values == null
          ? InferredValue.named("list")
          : InferredValue.ofValue(StarlarkList.immutableCopyOf(values));
    } else if (node instanceof Expression.TupleLiteral tuple) {
      List<Object> values = constants(tuple.elements());
      return values == null || !values.stream().allMatch(Starlark::isImmutable)
          ? InferredValue.named("tuple")
          : InferredValue.ofValue(Tuple.copyOf(values));
    } else if (node instanceof Expression.DictLiteral dict) {
      return dict(dict);
    } else if (node instanceof Expression.ListComprehension
        || node instanceof Expression.DictComprehension) {
      maybe(node.children());
      return InferredValue.named(node instanceof Expression.ListComprehension ? "list" : "dict");
    } else if (node instanceof Expression.Conditional) {
      maybe(node.children());
    } else if (node instanceof Expression.Lambda lambda) {
      CallSignature signature =
          CallSignature.written(
              "lambda",
              lambda.position(),
              lambda.parameters(),
              slot -> Type.Special.ANY,
              Type.Special.ANY);
      function(
          lambda,
          signature,
          lambda.parameters(),
          List.of(new Statement.Return(lambda.position(), lambda.body())));
      return InferredValue.ofFunction(signature);
    } else if (node instanceof Expression.Binary binary) {
      return binary(binary);
    } else if (node instanceof Expression.Dot dot) {
      try {
        return members.member(visit(dot.object()), dot);
      } catch (ScriptException e) {
        fault(e);
      }
    } else if (node instanceof Expression.Call call) {
      return call(call);
    } else {
      node.children().forEach(this::visit);
    }
    return InferredValue.NOTHING;
  }

  private InferredValue lookUp(Expression.Name name) {
    return file.resolution()
        .variable(name)
        .map(variable -> variables.getOrDefault(variable, InferredValue.NOTHING))
        .orElseGet(() -> members.builtin(name.name()));
  }

  /** Null unless every one is a constant. */
  private @Nullable List<Object> constants(List<? extends Node> nodes) {
    List<Object> values = new ArrayList<>();
    for (Node node : nodes) {
      Object value = visit(node).value();
      if (value != null) {
        values.add(value);
      }
    }
    return values.size() == nodes.size() ? values : null;
  }

  private InferredValue dict(Expression.DictLiteral dict) {
    Map<Object, Object> constants = new LinkedHashMap<>();
    for (Expression.Entry entry : dict.entries()) {
      Object key = visit(entry.key()).value();
      Object value = visit(entry.value()).value();
      if (key instanceof String && value != null) {
        constants.put(key, value);
      }
      if (value instanceof RefValue ref) {
        findings.refs().put(entry.position(), ref);
      }
    }
    return constants.size() == dict.entries().size()
        ? InferredValue.ofValue(Dict.copyOf(Mutability.IMMUTABLE, constants))
        : InferredValue.named("dict");
  }

  private InferredValue binary(Expression.Binary binary) {
    BinaryOperator operator = binary.operator();
    InferredValue left = visit(binary.left());
    if (operator == BinaryOperator.AND || operator == BinaryOperator.OR) {
      maybe(List.of(binary.right()));
      return InferredValue.NOTHING;
    }
    InferredValue right = visit(binary.right());
    if (operator.isComparison()) {
      return InferredValue.named("bool");
    }
    if (operator == BinaryOperator.REMAINDER && left.is("str")) {
      return InferredValue.named("str");
    }
    String kind = InferredValue.kind(left.type());
    if (operator != BinaryOperator.ADD
        || !ADDABLE.contains(kind)
        || !ADDABLE.contains(InferredValue.kind(right.type()))) {
      return InferredValue.NOTHING;
    }
    if (!InferredValue.overlap(left.type(), right.type(), false)) {
      fault(
          new ScriptException(
              binary.operatorPosition(),
              "cannot add %s and %s".formatted(left.type(), right.type())));
    }
    return right.is(kind) ? InferredValue.named(kind) : InferredValue.NOTHING;
  }

  private InferredValue call(Expression.Call call) {
    InferredValue callee = visit(call.function());
    List<CallCheck.Given> given =
        call.arguments().stream()
            .map(each -> new CallCheck.Given(each, visit(each.value())))
            .toList();
    CallSignature signature = members.signature(callee);
    if (signature == null) {
      if (ADDABLE.contains(InferredValue.kind(callee.type()))) {
        fault(
            new ScriptException(
                call.site(), "a value of type %s cannot be called".formatted(callee.type())));
      }
      return InferredValue.NOTHING;
    }
    return new CallCheck(call, signature, findings, certain()).check(given);
  }

  /** An annotation that cannot be worked out here allows everything; running it reports why. */
  private Type type(@Nullable Expression annotation) {
    try {
      return annotation == null ? Type.Special.ANY : Types.of(typeValue(annotation));
    } catch (EvalException | ScriptException e) {
      return Type.Special.ANY;
    }
  }

  private Object typeValue(Expression part) throws EvalException, ScriptException {
    Object value = null;
    if (part instanceof Expression.Name name) {
      value = lookUp(name).value();
    } else if (part instanceof Expression.Dot dot) {
      value = members.member(InferredValue.ofValue(typeValue(dot.object())), dot).value();
    } else if (part instanceof Expression.Ellipsis) {
      value = Types.ELLIPSIS;
    } else if (part instanceof Expression.Index index) {
      value = Types.subscript(typeValue(index.object()), typeValue(index.index()));
    } else if (part instanceof Expression.Binary union
        && union.operator() == BinaryOperator.BIT_OR) {
      value = Types.union(type(union.left()), type(union.right()));
    } else if (part instanceof Expression.TupleLiteral tuple) {
      List<Object> elements = new ArrayList<>();
      for (Expression element : tuple.elements()) {
        elements.add(typeValue(element));
      }
      value = Tuple.copyOf(elements);
    }
    return value == null ? Type.Special.ANY : value;
  }

  private void expect(Type type, InferredValue inferred, Position at, String name, String subject) {
    CallCheck.mismatch(type, inferred, at, name, subject, certain())
        .ifPresent(findings.faults()::add);
  }

  private void fault(ScriptException error) {
    findings.faults().add(new Findings.Fault(error, certain()));
  }

  private boolean certain() {
    return branches == 0 && !mayHaveReturned;
  }
}
