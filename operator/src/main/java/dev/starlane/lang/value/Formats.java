package dev.starlane.lang.value;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Ints;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkSemantics;
import net.starlark.java.eval.Tuple;

/** The {@code %} operator and the {@code format} method of strings. */
final class Formats {
  private Formats() {}

  static String percent(String format, Object operand) throws EvalException {
    List<?> values = operand instanceof Tuple tuple ? tuple : List.of(operand);
    StringBuilder out = new StringBuilder();
    int used = 0;
    int i = 0;
    while (i < format.length()) {
      char c = format.charAt(i++);
      if (c != '%') {
        out.append(c);
        continue;
      }
      if (format.startsWith("%", i)) {
        out.append('%');
        i++;
        continue;
      }
      Object value;
      if (format.startsWith("(", i)) {
        int end = format.indexOf(')', i);
        if (end < 0 || !(operand instanceof Dict<?, ?> dict)) {
          throw new EvalException(
              "a format such as %(name)s needs its closing bracket, and a dict");
        }
        value = dict.getIndex(StarlarkSemantics.DEFAULT, format.substring(i + 1, end));
        i = end + 1;
      } else if (used < values.size()) {
        value = values.get(used++);
      } else {
        throw new EvalException("not enough arguments for format string");
      }
      if (i == format.length()) {
        throw new EvalException("incomplete format: write %% for a percent sign");
      }
      out.append(convert(format.charAt(i++), value));
      ValueLimits.checkText(out.length());
    }
    if (used < values.size() && !(operand instanceof Dict<?, ?>)) {
      throw new EvalException("too many arguments for format string");
    }
    return out.toString();
  }

  private static String convert(char kind, Object value) throws EvalException {
    return switch (kind) {
      case 's', 'r' -> ValueText.show(value, kind == 'r');
      case 'd', 'i' -> integer(kind, value).toString();
      case 'o' -> integer(kind, value).toString(8);
      case 'x' -> integer(kind, value).toString(16);
      case 'X' -> integer(kind, value).toString(16).toUpperCase(Locale.ROOT);
      case 'e', 'f', 'g', 'E', 'F', 'G' -> {
        double number =
            value instanceof StarlarkFloat real
                ? real.toDouble()
                : StarlarkInt.of(integer(kind, value)).toFiniteDouble();
        String text = floating(number, Character.toLowerCase(kind));
        yield Character.isUpperCase(kind) ? text.toUpperCase(Locale.ROOT) : text;
      }
      case 'c' ->
          CodePoints.character(
              value instanceof String text
                  ? CodePoints.ord(text)
                  : NativeCall.clamp(StarlarkInt.of(integer(kind, value))));
      default ->
          throw new EvalException(
              "unknown format %" + kind + "; Starlark has no widths, flags or precision");
    };
  }

  private static BigInteger integer(char kind, Object value) throws EvalException {
    if (value instanceof StarlarkInt number) {
      return number.toBigInteger();
    }
    if (value instanceof StarlarkFloat real && Double.isFinite(real.toDouble())) {
      return new BigDecimal(real.toDouble()).toBigInteger();
    }
    throw new EvalException(
        "%" + kind + " format needs a finite number, not this " + Starlark.type(value));
  }

  /** {@code kind} is e, f or g. The last has the fewest digits that read back as the number. */
  static String floating(double number, char kind) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "nan" : number > 0 ? "+inf" : "-inf";
    }
    String sign = Math.copySign(1, number) < 0 ? "-" : "";
    BigDecimal exact = new BigDecimal(Math.abs(number));
    if (kind == 'f') {
      return sign + exact.setScale(6, RoundingMode.HALF_EVEN).toPlainString();
    }
    int digits = kind == 'e' ? 7 : 1;
    BigDecimal rounded = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
    while (kind == 'g' && Double.parseDouble(rounded.toString()) != Math.abs(number)) {
      rounded = exact.round(new MathContext(++digits, RoundingMode.HALF_EVEN));
    }
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (kind == 'g' && exponent >= -4 && exponent < 6) {
      String plain = rounded.toPlainString();
      return sign + plain + (plain.contains(".") ? "" : ".0");
    }
    return sign
        + rounded
            .movePointLeft(exponent)
            .setScale(digits - 1, RoundingMode.HALF_EVEN)
            .toPlainString()
        + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  static String braces(String format, NativeCall call) throws EvalException {
    StringBuilder out = new StringBuilder();
    int automatic = 0;
    boolean manual = false;
    int i = 0;
    while (i < format.length()) {
      char c = format.charAt(i++);
      if (c != '{' && c != '}') {
        out.append(c);
        continue;
      }
      if (i < format.length() && format.charAt(i) == c) {
        out.append(c);
        i++;
        continue;
      }
      int end = format.indexOf('}', i);
      if (c == '}' || end < 0) {
        throw call.error("unmatched '" + c + "'; write it twice for the character itself");
      }
      String field = format.substring(i, end);
      i = end + 1;
      field = field.endsWith(":") ? field.substring(0, field.length() - 1) : field;
      boolean quoted = field.endsWith("!r");
      String name = quoted || field.endsWith("!s") ? field.substring(0, field.length() - 2) : field;
      Object value;
      if (CharMatcher.inRange('0', '9').matchesAllOf(name)) {
        manual |= !name.isEmpty();
        Integer index = name.isEmpty() ? Integer.valueOf(automatic++) : Ints.tryParse(name);
        if (manual && automatic > 0) {
          throw call.error("cannot mix {} with numbered fields");
        }
        value = index != null && call.has(index) ? call.get(index) : null;
      } else if (CharMatcher.anyOf("!:.[{").matchesAnyOf(name)) {
        throw call.error(
            "{" + field + "} is not supported; a field is a name or number, then !r or !s");
      } else {
        value = call.keywords().get(name);
      }
      if (value == null) {
        throw call.error("no argument for {" + name + "}");
      }
      out.append(ValueText.show(value, quoted));
      ValueLimits.checkText(out.length());
    }
    return out.toString();
  }
}
