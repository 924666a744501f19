package dev.starlane.authoring.graph;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.SyntaxPrinter;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.starlark.java.eval.Starlark;

/** One thing that an expression may evaluate to, as far as is known before a step runs. */
sealed interface PossibleValue {

  /** A literal, or a frozen value that the top level made. */
  record Known(Object value) implements PossibleValue {
    static final PossibleValue NONE = new Known(Starlark.NONE);
  }

  record Builtin(String name) implements PossibleValue {}

  /** A def or lambda inside the function that is being read. */
  record Closure(dev.starlane.lang.syntax.Node code, Frame outer) implements PossibleValue {}

  /** A string of which only parts are known. The others are their source, in braces. */
  record Template(String text) implements PossibleValue {}

  record Unknown(String source) implements PossibleValue {}

  /**
   * What {@code done}, {@code abort}, {@code handoff}, {@code wait} or {@code approval} returns.
   */
  record Exit(
      StepGraph.Kind kind,
      String annotation,
      String label,
      Set<PossibleValue> next,
      Set<PossibleValue> onAbort,
      Position place)
      implements PossibleValue {}

  /** A list, tuple, dict or struct that the step makes. */
  final class Table implements PossibleValue {
    final Map<Object, Set<PossibleValue>> entries = new LinkedHashMap<>();

    /** Whether it may hold more than its entries, or hold them under other keys. */
    boolean open;
  }

  /** How it reads in a label. */
  default String shown() {
    if (this instanceof Known known) {
      return Starlark.str(known.value());
    }
    if (this instanceof Template template) {
      return template.text();
    }
    return this instanceof Unknown unknown ? "{" + unknown.source() + "}" : "{…}";
  }

  static String shown(Set<PossibleValue> values) {
    return values.stream().map(PossibleValue::shown).distinct().collect(Collectors.joining(" or "));
  }

  static Set<PossibleValue> unknown(Expression source) {
    return Set.of(new Unknown(SyntaxPrinter.print(source)));
  }

  /** Keeps the order, so that a drawing is the same each time. */
  static Set<PossibleValue> either(Set<PossibleValue> first, Set<PossibleValue> second) {
    Set<PossibleValue> both = new LinkedHashSet<>(first);
    both.addAll(second);
    return both;
  }
}
