package dev.starlane.lang.value;

import dev.starlane.lang.syntax.BinaryOperator;
import java.util.Collection;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkThread;
import org.jspecify.annotations.Nullable;

/** What the binary operators mean for text and collections, where the evaluator's will not do. */
public final class CollectionOperators {
  private CollectionOperators() {}

  /** Null leaves the operation to the evaluator, once it is known to be within the limits. */
  public static @Nullable Object apply(
      StarlarkThread thread, BinaryOperator operator, Object left, Object right)
      throws EvalException {
    if (operator == BinaryOperator.IN || operator == BinaryOperator.NOT_IN) {
      ValueLimits.checkNesting(left);
      return right instanceof StarlarkSet set
          ? (Object) (set.has(left) == (operator == BinaryOperator.IN))
          : null;
    }
    if (left instanceof StarlarkSet a && right instanceof StarlarkSet b) {
      return isSetOperator(operator)
          ? new StarlarkSet(thread.mutability(), a).update(operator, b)
          : null;
    }
    switch (operator) {
      case BIT_OR -> {
        if (left instanceof Dict<?, ?> a && right instanceof Dict<?, ?> b) {
          Dict<Object, Object> union = Dict.copyOf(thread.mutability(), a);
          union.putEntries(b);
          ValueLimits.checkElements(union.size());
          return union;
        }
      }
      case REMAINDER -> {
        return left instanceof String format ? Formats.percent(format, right) : null;
      }
      case ADD -> {
        checkSize(left, size(left) + size(right));
        if (left instanceof StarlarkBytes a && right instanceof StarlarkBytes b) {
          return new StarlarkBytes(a.latin1() + b.latin1());
        }
      }
      case MULTIPLY -> {
        return right instanceof StarlarkInt times
            ? repeat(left, times)
            : left instanceof StarlarkInt count ? repeat(right, count) : null;
      }
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL -> ValueLimits.checkNesting(left);
      default -> {}
    }
    return null;
  }

  public static boolean isSetOperator(BinaryOperator operator) {
    return operator == BinaryOperator.BIT_OR
        || operator == BinaryOperator.BIT_AND
        || operator == BinaryOperator.BIT_XOR
        || operator == BinaryOperator.SUBTRACT;
  }

  private static @Nullable Object repeat(Object value, StarlarkInt count) throws EvalException {
    if (value instanceof StarlarkInt number) {
      ValueLimits.checkBits(
          (long) number.toBigInteger().bitLength() + count.toBigInteger().bitLength());
      return null;
    }
    int times = Math.max(0, NativeCall.clamp(count));
    checkSize(value, size(value) * times);
    if (value instanceof StarlarkBytes bytes) {
      return new StarlarkBytes(bytes.latin1().repeat(times));
    }
    return value instanceof String text ? text.repeat(times) : null;
  }

  private static long size(Object value) {
    if (value instanceof String text) {
      return text.length();
    }
    if (value instanceof StarlarkBytes bytes) {
      return bytes.latin1().length();
    }
    return value instanceof Collection<?> elements ? elements.size() : 0;
  }

  private static void checkSize(Object like, long size) throws EvalException {
    if (like instanceof Collection<?>) {
      ValueLimits.checkElements(size);
    } else {
      ValueLimits.checkText(size);
    }
  }
}
