package dev.starlane.lang.value;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import org.jspecify.annotations.Nullable;

/** The functions of the specification that the evaluator lacks, or has without limits. */
final class CoreFunctions implements NativeFunction.Body {
  static final ImmutableMap<String, Object> ALL =
      NativeFunction.family(
          """
      abs x, bytes x, chr i, dir x, enumerate * **, fail * **, getattr x name default?,
      hasattr x name, hash x, len x, list * **, max * **, min * **, ord x, print * **, repr x,
      reversed * **, set elements?, sorted iterable key? reverse?, str x, tuple * **, zip * **
      """,
          new CoreFunctions());

  private CoreFunctions() {}

  @Override
  public Object run(NativeCall call) throws EvalException, InterruptedException {
    return switch (call.function()) {
      case "abs" -> abs(call);
      case "bytes" -> StarlarkBytes.from(call);
      case "chr" -> CodePoints.character(Starlark.toInt(call.get(0), "chr"));
      case "dir" -> call.list(Attributes.names(call.get(0)));
      case "getattr" ->
          call.has(2) && !Attributes.has(call.get(0), call.string(1))
              ? call.get(2)
              : Attributes.get(call.thread(), call.get(0), call.string(1));
      case "hasattr" -> Attributes.has(call.get(0), call.string(1));
      case "hash" ->
          StarlarkInt.of(
              call.get(0) instanceof StarlarkBytes bytes ? bytes.fnv() : call.string(0).hashCode());
      case "len" -> StarlarkInt.of(length(call));
      case "max", "min" -> extreme(call);
      case "ord" ->
          StarlarkInt.of(
              CodePoints.ord(
                  call.get(0) instanceof StarlarkBytes bytes ? bytes.latin1() : call.string(0)));
      case "print", "fail" -> say(call);
      case "repr" -> ValueText.show(call.get(0), true);
      case "str" -> ValueText.show(call.get(0), false);
      case "set" ->
          new StarlarkSet(call.thread().mutability(), call.has(0) ? call.iterable(0) : List.of());
      case "sorted" -> sorted(call);
      case "zip" -> {
        ValueLimits.checkElements(call.values().stream().mapToInt(Starlark::len).min().orElse(0));
        yield inherited(call);
      }
      default -> {
        for (Object value : Iterables.concat(call.values(), call.keywords().values())) {
          ValueLimits.checkCopy(value);
        }
        yield inherited(call);
      }
    };
  }

  private static Object inherited(NativeCall call) throws EvalException, InterruptedException {
    return call.passTo(Objects.requireNonNull(Starlark.UNIVERSE.get(call.function())));
  }

  private static Object abs(NativeCall call) throws EvalException {
    if (call.get(0) instanceof StarlarkInt number) {
      return StarlarkInt.of(number.toBigInteger().abs());
    }
    if (call.get(0) instanceof StarlarkFloat number) {
      return StarlarkFloat.of(Math.abs(number.toDouble()));
    }
    throw call.wrongType(call.get(0), "int or float");
  }

  private static int length(NativeCall call) throws EvalException {
    Object value = call.get(0);
    if (value instanceof String text) {
      return CodePoints.length(text);
    }
    if (value instanceof StarlarkBytes bytes) {
      return bytes.latin1().length();
    }
    int length = value instanceof StarlarkSet set ? set.size() : Starlark.len(value);
    if (length < 0) {
      throw call.error("a value of type " + Starlark.type(value) + " has no length");
    }
    return length;
  }

  private static Object say(NativeCall call) throws EvalException, InterruptedException {
    Object separator = call.keywords().remove("sep");
    StringJoiner line = new StringJoiner(separator == null ? " " : call.string(separator));
    for (Object value : call.values()) {
      line.add(ValueText.show(value, false));
      ValueLimits.checkText(line.length());
    }
    if (!call.values().isEmpty()) {
      call.values().clear();
      call.values().add(line.toString());
    }
    return inherited(call);
  }

  private record Keyed(Object key, Object value) {}

  private static List<Keyed> keyed(NativeCall call, Iterable<?> values, @Nullable Object key)
      throws EvalException, InterruptedException {
    List<Keyed> keyed = new ArrayList<>();
    for (Object value : ImmutableList.copyOf(values)) {
      Object rank =
          key == null || key == Starlark.NONE
              ? value
              : Starlark.call(call.thread(), key, List.of(value), Map.of());
      ValueLimits.checkNesting(rank);
      keyed.add(new Keyed(rank, value));
    }
    return keyed;
  }

  private static Object extreme(NativeCall call) throws EvalException, InterruptedException {
    Object key = call.keywords().remove("key");
    if (!call.keywords().isEmpty()) {
      throw call.error("the only keyword argument is \"key\"");
    }
    List<Keyed> keyed =
        keyed(call, call.values().size() == 1 ? call.iterable(0) : call.values(), key);
    if (keyed.isEmpty()) {
      throw call.error("expected at least one item");
    }
    try {
      return Collections.min(keyed, order(call.function().equals("max"))).value();
    } catch (ClassCastException e) {
      throw call.error(String.valueOf(e.getMessage()));
    }
  }

  private static Object sorted(NativeCall call) throws EvalException, InterruptedException {
    List<Keyed> keyed = keyed(call, call.iterable(0), call.given(1) ? call.get(1) : null);
    try {
      keyed.sort(order(call.given(2) && Starlark.truth(call.get(2))));
    } catch (ClassCastException e) {
      throw call.error(String.valueOf(e.getMessage()));
    }
    return call.list(keyed.stream().map(Keyed::value).toList());
  }

  /** The evaluator reports values without an order by a ClassCastException in Starlark's terms. */
  private static Comparator<Keyed> order(boolean descending) {
    Comparator<Keyed> order = Comparator.comparing(Keyed::key, Starlark.ORDERING);
    return descending ? order.reversed() : order;
  }
}
