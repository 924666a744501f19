package dev.starlane.lang.value;

import java.util.Collection;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkFloat;

/** How Starlark values read as text. */
public final class ValueText {
  private ValueText() {}

  /** For people: a string is itself. A container shows its elements by {@link #repr}. */
  static String str(Object value) {
    if (value instanceof String text) {
      return text;
    }
    return value instanceof StarlarkFloat ? repr(value) : new ValuePrinter().str(value).toString();
  }

  /** Unambiguous: a string is quoted. */
  public static String repr(Object value) {
    return new ValuePrinter().repr(value).toString();
  }

  /** {@link #str} or {@link #repr} within the {@link ValueLimits}. */
  static String show(Object value, boolean quoted) throws EvalException {
    ValueLimits.checkPrintable(value);
    String text = quoted ? repr(value) : str(value);
    ValueLimits.checkText(text.length());
    return text;
  }

  public static boolean equal(Object left, Object right) throws EvalException {
    if (left instanceof Collection<?> a
        && right instanceof Collection<?> b
        && a.size() != b.size()) {
      return false;
    }
    if (left.getClass() == right.getClass()) {
      ValueLimits.checkNesting(left);
    }
    return left.equals(right);
  }

  /** With {@code binary}, each character stands for a byte. */
  static String quote(String text, boolean binary) {
    StringBuilder out = new StringBuilder("\"");
    for (int c : text.codePoints().toArray()) {
      int named = "\007\b\f\n\r\t\013\\\"".indexOf(c);
      if (named >= 0) {
        out.append('\\').append("abfnrtv\\\"".charAt(named));
      } else if (c < ' ' || c == 0x7f || (binary && c > 0x7f)) {
        out.append(String.format("\\x%02x", c));
      } else if (c > 0x7f && !visible(c)) {
        out.append(c > 0xffff ? String.format("\\U%08x", c) : String.format("\\u%04x", c));
      } else {
        out.appendCodePoint(c);
      }
    }
    return out.append('"').toString();
  }

  private static boolean visible(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.PRIVATE_USE,
          Character.UNASSIGNED ->
          false;
      default -> !Character.isSpaceChar(c);
    };
  }

  /** The evaluator's own printer writes invisible characters raw, and 0.1 with 17 digits. */
  private static final class ValuePrinter extends Printer {
    @Override
    public Printer repr(Object value) {
      if (value instanceof String text) {
        return append(quote(text, false));
      }
      if (value instanceof StarlarkFloat number) {
        return append(Formats.floating(number.toDouble(), 'g'));
      }
      return super.repr(value);
    }
  }
}
