package dev.starlane.lang.value;

import java.util.List;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkIndexable;
import net.starlark.java.eval.StarlarkSemantics;
import net.starlark.java.eval.Tuple;

/** A string as a sequence of code points, so that no index or slice cuts a character in two. */
public record CodePoints(String value) implements StarlarkIndexable {
  static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** Whether Java's indexes differ from Starlark's. */
  public static boolean isWide(String text) {
    return length(text) != text.length();
  }

  static int ord(String text) throws EvalException {
    if (length(text) != 1) {
      throw new EvalException("want one character, got a string of " + length(text));
    }
    return text.codePointAt(0);
  }

  static String character(int code) throws EvalException {
    if (!Character.isValidCodePoint(code)) {
      throw new EvalException("a code point must be from 0 to 0x10FFFF");
    }
    return Character.toString(Character.getType(code) == Character.SURROGATE ? 0xfffd : code);
  }

  static List<String> characters(String text) {
    return text.codePoints().mapToObj(Character::toString).toList();
  }

  static int index(Object key, int length) throws EvalException {
    int index = Starlark.toInt(key, "index");
    if (index < -length || index >= length) {
      throw new EvalException(
          "index out of range (index is " + index + ", but sequence has " + length + " elements)");
    }
    return index < 0 ? index + length : index;
  }

  public Object slice(Object start, Object stop, Object step) throws EvalException {
    StringBuilder out = new StringBuilder();
    for (Object character :
        Starlark.toIterable(
            Starlark.slice(
                Mutability.IMMUTABLE, Tuple.copyOf(characters(value)), start, stop, step))) {
      out.append(character);
    }
    return out.toString();
  }

  @Override
  public Object getIndex(StarlarkSemantics semantics, Object key) throws EvalException {
    return Character.toString(
        value.codePointAt(value.offsetByCodePoints(0, index(key, length(value)))));
  }

  @Override
  public boolean containsKey(StarlarkSemantics semantics, Object key) {
    return key instanceof String part && value.contains(part);
  }
}
