package dev.starlane.authoring.graph;

import com.google.common.collect.Sets;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Resolution;
import dev.starlane.lang.syntax.Variable;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** What the variables of one call may hold at the statement that is being read. */
final class Frame {
  final Resolution names;
  final Set<PossibleValue> returned = new LinkedHashSet<>();
  Map<Variable, Set<PossibleValue>> locals = new HashMap<>();

  /** The variables wherever the innermost loop may start a turn or end. */
  Map<Variable, Set<PossibleValue>> atJumps = new HashMap<>();

  private final int depth;
  private final Function<Variable, Optional<Set<PossibleValue>>> outer;

  Frame(Resolution names, int depth, Function<Variable, Optional<Set<PossibleValue>>> outer) {
    this.names = names;
    this.depth = depth;
    this.outer = outer;
  }

  Optional<Set<PossibleValue>> get(Variable variable) {
    return variable.depth() < depth
        ? outer.apply(variable)
        : Optional.ofNullable(locals.get(variable));
  }

  void set(Expression.Name name, Set<PossibleValue> values) {
    names.variable(name).ifPresent(variable -> locals.put(variable, values));
  }

  /** Drops the values that a test of a local variable, like {@code x != None}, has ruled out. */
  void assume(Expression condition, boolean holds) {
    if (condition instanceof Expression.Name name) {
      keep(name, value -> Lookups.mayBe(holds, value));
    } else if (condition instanceof Expression.Unary not
        && not.operator() == dev.starlane.lang.syntax.UnaryOperator.NOT) {
      assume(not.operand(), !holds);
    } else if (condition instanceof Expression.Binary test
        && test.left() instanceof Expression.Name name
        && test.right() instanceof Expression.Name none
        && none.name().equals("None")
        && Set.of("==", "!=").contains(test.operator().symbol())) {
      boolean isNone = holds == test.operator().symbol().equals("==");
      keep(
          name,
          value ->
              value instanceof PossibleValue.Unknown
                  || value.equals(PossibleValue.Known.NONE) == isNone);
    }
  }

  private void keep(Expression.Name name, Predicate<PossibleValue> possible) {
    names
        .variable(name)
        .map(locals::get)
        .ifPresent(values -> set(name, Sets.newLinkedHashSet(Sets.filter(values, possible::test))));
  }

  void mergeInto(Map<Variable, Set<PossibleValue>> joined) {
    locals.forEach((variable, values) -> joined.merge(variable, values, PossibleValue::either));
  }
}
