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
sealed interface Value {

  /** A literal, or a frozen value that the top level made. */
  record Known(Object value) implements Value {
    static final Value NONE = new Known(Starlark.NONE);
  }

  record Builtin(String name) implements Value {}

  /** A def or lambda inside the function that is being read. */
  record Closure(dev.starlane.lang.syntax.Node code, Frame outer) implements Value {}

  /** A string of which only parts are known. The others are their source, in braces. */
  record Template(String text) implements Value {}

  record Unknown(String source) implements Value {}

  /**
   * What {@code done}, {@code abort}, {@code handoff}, {@code wait} or {@code approval} returns.
   */
  record Exit(
      Flow.Kind kind,
      String annotation,
      String label,
      Set<Value> next,
      Set<Value> onAbort,
      Position place)
      implements Value {}

  /** A list, tuple, dict or struct that the step makes. */
  final class Table implements Value {
    final Map<Object, Set<Value>> entries = new LinkedHashMap<>();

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

  static String shown(Set<Value> values) {
    return values.stream().map(Value::shown).distinct().collect(Collectors.joining(" or "));
  }

  static Set<Value> unknown(Expression source) {
    return Set.of(new Unknown(SyntaxPrinter.print(source)));
  }

  /** Keeps the order, so that a drawing is the same each time. */
  static Set<Value> either(Set<Value> first, Set<Value> second) {
    Set<Value> both = new LinkedHashSet<>(first);
    both.addAll(second);
    return both;
  }
}
