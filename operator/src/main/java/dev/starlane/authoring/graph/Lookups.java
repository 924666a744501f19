package dev.starlane.authoring.graph;

import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.types.RecordValue;
import dev.starlane.lang.value.Struct;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.Structure;

/** Reads fields and elements of values, and builds strings from them. */
final class Lookups {
  private static final Pattern PERCENT = Pattern.compile("%[%sdr]");
  private static final Pattern BRACES = Pattern.compile("\\{\\{|}}|\\{(\\w*)}");

  private Lookups() {}

  /** The fields or elements of a value. Empty if it has none that are known. */
  static Optional<Value.Table> table(Value value) {
    if (value instanceof Value.Table table) {
      return Optional.of(table);
    }
    Object known = value instanceof Value.Known constant ? constant.value() : Starlark.NONE;
    Value.Table table = new Value.Table();
    if (known instanceof Map<?, ?> map) {
      map.forEach((key, item) -> table.entries.put(key, Set.of(new Value.Known(item))));
    } else if (known instanceof List<?> list) {
      list.forEach(
          item ->
              table.entries.put(
                  StarlarkInt.of(table.entries.size()), Set.of(new Value.Known(item))));
    } else if (known instanceof Struct || known instanceof RecordValue) {
      Structure fields = (Structure) known;
      try {
        for (String name : fields.getFieldNames()) {
          table.entries.put(
              name, Set.of(new Value.Known(Objects.requireNonNull(fields.getValue(name)))));
        }
      } catch (EvalException e) {
        return Optional.empty();
      }
    } else {
      return Optional.empty();
    }
    return Optional.of(table);
  }

  /** A key that is not known may select any entry, or none, which gives {@code missing}. */
  static Set<Value> select(
      Set<Value> objects, Set<Value> keys, Set<Value> missing, Expression source) {
    Set<Value> found = new LinkedHashSet<>();
    for (Value object : objects) {
      Value.Table table = table(object).orElse(null);
      if (table == null) {
        found.addAll(Value.unknown(source));
        continue;
      }
      for (Value key : keys) {
        if (key instanceof Value.Known known && !table.open) {
          found.addAll(table.entries.getOrDefault(known.value(), missing));
        } else {
          table.entries.values().forEach(found::addAll);
          found.addAll(table.open ? Value.unknown(source) : missing);
        }
      }
    }
    return found.isEmpty() ? Value.unknown(source) : found;
  }

  static Set<Value> binary(Expression.Binary source, Set<Value> left, Set<Value> right) {
    if (left.size() != 1 || right.isEmpty()) {
      return Value.unknown(source);
    }
    Value first = left.iterator().next();
    Value second = right.iterator().next();
    String symbol = source.operator().symbol();
    if ((symbol.equals("==") || symbol.equals("!="))
        && right.size() == 1
        && first instanceof Value.Known a
        && second instanceof Value.Known b
        && (isAtom(a) || isAtom(b))) {
      return Set.of(new Value.Known(a.equals(b) == symbol.equals("==")));
    }
    if (symbol.equals("+") && (isText(first) || isText(second))) {
      String joined = first.shown() + Value.shown(right);
      boolean exact =
          right.size() == 1 && first instanceof Value.Known && second instanceof Value.Known;
      return text(joined, exact, source);
    }
    if (symbol.equals("%")
        && first instanceof Value.Known known
        && known.value() instanceof String format) {
      Iterator<Set<Value>> parts =
          (second instanceof Value.Table tuple ? tuple.entries.values() : List.of(right))
              .iterator();
      return text(
          PERCENT
              .matcher(format)
              .replaceAll(
                  hole ->
                      Matcher.quoteReplacement(
                          hole.group().equals("%%")
                              ? "%"
                              : parts.hasNext() ? Value.shown(parts.next()) : "{…}")),
          false,
          source);
    }
    return Value.unknown(source);
  }

  /** {@code format.format(...)}, whose arguments are keyed by name or by position. */
  static Set<Value> format(String format, Map<String, Set<Value>> arguments, Expression source) {
    Iterator<Integer> positions = IntStream.iterate(0, i -> i + 1).iterator();
    return text(
        BRACES
            .matcher(format)
            .replaceAll(
                hole -> {
                  String key = hole.group(1);
                  if (key == null) {
                    return hole.group().substring(1);
                  }
                  Set<Value> part =
                      arguments.get(key.isEmpty() ? positions.next().toString() : key);
                  return Matcher.quoteReplacement(part == null ? "{…}" : Value.shown(part));
                }),
        false,
        source);
  }

  /** Whether a condition with these values may come out as {@code wanted}. */
  static boolean mayBe(boolean wanted, Set<Value> values) {
    return values.stream().anyMatch(value -> mayBe(wanted, value));
  }

  static boolean mayBe(boolean wanted, Value value) {
    if (value instanceof Value.Known known) {
      return Starlark.truth(known.value()) == wanted;
    }
    return wanted || !(value instanceof Value.Exit || value instanceof Value.Closure);
  }

  private static Set<Value> text(String text, boolean exact, Expression source) {
    // Strings that double in each helper would fill the heap.
    return text.length() > 10_000
        ? Value.unknown(source)
        : Set.of(exact ? new Value.Known(text) : new Value.Template(text));
  }

  private static boolean isText(Value value) {
    return value instanceof Value.Template
        || (value instanceof Value.Known known && known.value() instanceof String);
  }

  /** Whether Java's equality is Starlark's for it, which is not so for 1 and 1.0. */
  private static boolean isAtom(Value.Known known) {
    return known.value() instanceof String || known.equals(Value.Known.NONE);
  }
}
