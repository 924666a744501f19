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
  static Optional<PossibleValue.Table> table(PossibleValue value) {
    if (value instanceof PossibleValue.Table table) {
      return Optional.of(table);
    }
    Object known = value instanceof PossibleValue.Known constant ? constant.value() : Starlark.NONE;
    PossibleValue.Table table = new PossibleValue.Table();
    if (known instanceof Map<?, ?> map) {
      map.forEach((key, item) -> table.entries.put(key, Set.of(new PossibleValue.Known(item))));
    } else if (known instanceof List<?> list) {
      list.forEach(
          item ->
              table.entries.put(
                  StarlarkInt.of(table.entries.size()), Set.of(new PossibleValue.Known(item))));
    } else if (known instanceof Struct || known instanceof RecordValue) {
      Structure fields = (Structure) known;
      try {
        for (String name : fields.getFieldNames()) {
          table.entries.put(
              name, Set.of(new PossibleValue.Known(Objects.requireNonNull(fields.getValue(name)))));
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
  static Set<PossibleValue> select(
      Set<PossibleValue> objects,
      Set<PossibleValue> keys,
      Set<PossibleValue> missing,
      Expression source) {
    Set<PossibleValue> found = new LinkedHashSet<>();
    for (PossibleValue object : objects) {
      PossibleValue.Table table = table(object).orElse(null);
      if (table == null) {
        found.addAll(PossibleValue.unknown(source));
        continue;
      }
      for (PossibleValue key : keys) {
        if (key instanceof PossibleValue.Known known && !table.open) {
          found.addAll(table.entries.getOrDefault(known.value(), missing));
        } else {
          table.entries.values().forEach(found::addAll);
          found.addAll(table.open ? PossibleValue.unknown(source) : missing);
        }
      }
    }
    return found.isEmpty() ? PossibleValue.unknown(source) : found;
  }

  static Set<PossibleValue> binary(
      Expression.Binary source, Set<PossibleValue> left, Set<PossibleValue> right) {
    if (left.size() != 1 || right.isEmpty()) {
      return PossibleValue.unknown(source);
    }
    PossibleValue first = left.iterator().next();
    PossibleValue second = right.iterator().next();
    String symbol = source.operator().symbol();
    if ((symbol.equals("==") || symbol.equals("!="))
        && right.size() == 1
        && first instanceof PossibleValue.Known a
        && second instanceof PossibleValue.Known b
        && (isAtom(a) || isAtom(b))) {
      return Set.of(new PossibleValue.Known(a.equals(b) == symbol.equals("==")));
    }
    if (symbol.equals("+") && (isText(first) || isText(second))) {
      String joined = first.shown() + PossibleValue.shown(right);
      boolean exact =
          right.size() == 1
              && first instanceof PossibleValue.Known
              && second instanceof PossibleValue.Known;
      return text(joined, exact, source);
    }
    if (symbol.equals("%")
        && first instanceof PossibleValue.Known known
        && known.value() instanceof String format) {
      Iterator<Set<PossibleValue>> parts =
          (second instanceof PossibleValue.Table tuple ? tuple.entries.values() : List.of(right))
              .iterator();
      return text(
          PERCENT
              .matcher(format)
              .replaceAll(
                  hole ->
                      Matcher.quoteReplacement(
                          hole.group().equals("%%")
                              ? "%"
                              : parts.hasNext() ? PossibleValue.shown(parts.next()) : "{…}")),
          false,
          source);
    }
    return PossibleValue.unknown(source);
  }

  /** {@code format.format(...)}, whose arguments are keyed by name or by position. */
  static Set<PossibleValue> format(
      String format, Map<String, Set<PossibleValue>> arguments, Expression source) {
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
                  Set<PossibleValue> part =
                      arguments.get(key.isEmpty() ? positions.next().toString() : key);
                  return Matcher.quoteReplacement(part == null ? "{…}" : PossibleValue.shown(part));
                }),
        false,
        source);
  }

  /** Whether a condition with these values may come out as {@code wanted}. */
  static boolean mayBe(boolean wanted, Set<PossibleValue> values) {
    return values.stream().anyMatch(value -> mayBe(wanted, value));
  }

  static boolean mayBe(boolean wanted, PossibleValue value) {
    if (value instanceof PossibleValue.Known known) {
      return Starlark.truth(known.value()) == wanted;
    }
    return wanted
        || !(value instanceof PossibleValue.Exit || value instanceof PossibleValue.Closure);
  }

  private static Set<PossibleValue> text(String text, boolean exact, Expression source) {
    // Strings that double in each helper would fill the heap.
    return text.length() > 10_000
        ? PossibleValue.unknown(source)
        : Set.of(exact ? new PossibleValue.Known(text) : new PossibleValue.Template(text));
  }

  private static boolean isText(PossibleValue value) {
    return value instanceof PossibleValue.Template
        || (value instanceof PossibleValue.Known known && known.value() instanceof String);
  }

  /** Whether Java's equality is Starlark's for it, which is not so for 1 and 1.0. */
  private static boolean isAtom(PossibleValue.Known known) {
    return known.value() instanceof String || known.equals(PossibleValue.Known.NONE);
  }
}
