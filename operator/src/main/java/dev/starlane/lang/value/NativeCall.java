package dev.starlane.lang.value;

import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkIterable;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.StarlarkThread;

/** The arguments of one call of a {@link NativeFunction}, by the parameter's position. */
public record NativeCall(
    String function, StarlarkThread thread, List<Object> values, Map<String, Object> keywords) {
  public boolean has(int index) {
    return index < values.size() && values.get(index) != Starlark.UNBOUND;
  }

  /** None stands for an optional argument that was left out. */
  boolean given(int index) {
    return has(index) && get(index) != Starlark.NONE;
  }

  public Object get(int index) {
    return values.get(index);
  }

  public String string(int index) throws EvalException {
    return string(get(index));
  }

  public String string(Object value) throws EvalException {
    if (value instanceof String text) {
      return text;
    }
    throw wrongType(value, "string");
  }

  /** Clamped to the range of an int. */
  int integer(int index, int otherwise) throws EvalException {
    if (!given(index)) {
      return otherwise;
    }
    if (get(index) instanceof StarlarkInt number) {
      return clamp(number);
    }
    throw wrongType(get(index), "int");
  }

  static int clamp(StarlarkInt number) {
    BigInteger exact = number.toBigInteger();
    return exact.bitLength() < Integer.SIZE ? exact.intValue() : exact.signum() * Integer.MAX_VALUE;
  }

  Iterable<?> iterable(int index) throws EvalException {
    if (!(get(index) instanceof StarlarkIterable<?> elements)) {
      throw wrongType(get(index), "iterable");
    }
    ValueLimits.checkCopy(elements);
    return elements;
  }

  public StarlarkList<Object> list(Collection<?> elements) throws EvalException {
    ValueLimits.checkElements(elements.size());
    return StarlarkList.copyOf(thread.mutability(), elements);
  }

  /** Hands the call on unchanged. For a function declared with only {@code * **}. */
  Object passTo(Object callee) throws EvalException, InterruptedException {
    return Starlark.call(thread, callee, values, keywords);
  }

  EvalException wrongType(Object value, String wanted) {
    return error("got " + Starlark.type(value) + ", want " + wanted);
  }

  public EvalException error(String reason) {
    return new EvalException(function + ": " + reason);
  }
}
