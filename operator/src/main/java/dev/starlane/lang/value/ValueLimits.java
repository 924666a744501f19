package dev.starlane.lang.value;

import dev.starlane.lang.syntax.Parser;
import java.util.Collection;
import java.util.Map;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.Structure;
import net.starlark.java.eval.Tuple;
import org.jspecify.annotations.Nullable;

/** Refuses values that would exhaust the heap, the stack or the clock, before they do. */
public final class ValueLimits {
  public static final int TEXT = 16_000_000;
  static final int ELEMENTS = 1_000_000;
  static final int INT_BITS = 1_000_000;

  private final boolean countText;
  private long size;

  private ValueLimits(boolean countText) {
    this.countText = countText;
  }

  public static void checkText(long length) throws EvalException {
    if (length > TEXT) {
      throw new EvalException(
          "this text would be longer than the limit of " + TEXT + " characters");
    }
  }

  public static void checkElements(long count) throws EvalException {
    if (count > ELEMENTS) {
      throw new EvalException(
          "this collection would be larger than the limit of " + ELEMENTS + " elements");
    }
  }

  static void checkBits(long bits) throws EvalException {
    if (bits > INT_BITS) {
      throw new EvalException(
          "this integer would be larger than the limit of " + INT_BITS + " bits");
    }
  }

  /** For an iterable that is about to be copied. A range can be long and take no room. */
  public static void checkCopy(Object value) throws EvalException {
    if (value instanceof Collection<?> elements) {
      checkElements(elements.size());
    }
  }

  public static void checkDepth(int depth) throws EvalException {
    if (depth > Parser.MAX_NESTING) {
      throw new EvalException(
          "this value is nested deeper than the limit of "
              + Parser.MAX_NESTING
              + " levels; does it contain itself?");
    }
  }

  /** Passes if the value is safe to compare, hash or walk by recursion. */
  public static void checkNesting(Object value) throws EvalException {
    new ValueLimits(false).walk(value, 1);
  }

  /** Passes if the value is safe to write out as text. */
  public static void checkPrintable(Object value) throws EvalException {
    new ValueLimits(true).walk(value, 1);
  }

  /** A part that appears twice counts twice, as it will for whoever walks the value next. */
  private void walk(@Nullable Object value, int depth) throws EvalException {
    size += countText && value instanceof String text ? Math.max(1, text.length()) : 1;
    if (size > TEXT) {
      throw new EvalException(
          "this value, written out, is larger than the limit of " + TEXT + " characters");
    }
    if (value instanceof Map<?, ?> map) {
      checkDepth(depth);
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        walk(entry.getKey(), depth + 1);
        walk(entry.getValue(), depth + 1);
      }
    } else if (value instanceof StarlarkList<?>
        || value instanceof Tuple
        || value instanceof StarlarkSet) {
      checkDepth(depth);
      for (Object element : (Iterable<?>) value) {
        walk(element, depth + 1);
      }
    } else if (value instanceof Structure fields) {
      checkDepth(depth);
      for (String name : fields.getFieldNames()) {
        walk(fields.getValue(name), depth + 1);
      }
    }
  }
}
