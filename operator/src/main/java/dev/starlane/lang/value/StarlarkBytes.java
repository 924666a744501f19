package dev.starlane.lang.value;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkIndexable;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkSemantics;

/** An immutable sequence of bytes, each kept as one character of {@code latin1}. */
@StarlarkBuiltin(name = "bytes", doc = "An immutable sequence of bytes.")
public record StarlarkBytes(String latin1) implements StarlarkIndexable, Comparable<StarlarkBytes> {
  static final Map<String, NativeFunction.Header> HEADERS = NativeFunction.headers("elems");

  static StarlarkBytes from(NativeCall call) throws EvalException {
    if (call.get(0) instanceof StarlarkBytes bytes) {
      return bytes;
    }
    if (call.get(0) instanceof String text) {
      return new StarlarkBytes(
          new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1));
    }
    StringBuilder out = new StringBuilder();
    for (Object element : call.iterable(0)) {
      out.append(toByte(element));
    }
    return new StarlarkBytes(out.toString());
  }

  private static char toByte(Object value) throws EvalException {
    int number = Starlark.toInt(value, "byte");
    if (number < 0 || number > 255) {
      throw new EvalException("a byte must be from 0 to 255, not " + number);
    }
    return (char) number;
  }

  Object elems(NativeCall call) throws EvalException {
    ValueLimits.checkElements(latin1.length());
    return call.list(latin1.chars().mapToObj(StarlarkInt::of).toList());
  }

  /** The 32-bit FNV-1a hash, which the specification asks for. */
  long fnv() {
    int hash = 0x811c9dc5;
    for (int i = 0; i < latin1.length(); i++) {
      hash = (hash ^ latin1.charAt(i)) * 16777619;
    }
    return Integer.toUnsignedLong(hash);
  }

  @Override
  public Object getIndex(StarlarkSemantics semantics, Object key) throws EvalException {
    return StarlarkInt.of((int) latin1.charAt(CodePoints.index(key, latin1.length())));
  }

  @Override
  public boolean containsKey(StarlarkSemantics semantics, Object key) throws EvalException {
    return key instanceof StarlarkBytes part
        ? latin1.contains(part.latin1)
        : latin1.indexOf(toByte(key)) >= 0;
  }

  @Override
  public int compareTo(StarlarkBytes other) {
    return latin1.compareTo(other.latin1);
  }

  @Override
  public boolean truth() {
    return !latin1.isEmpty();
  }

  @Override
  public boolean isImmutable() {
    return true;
  }

  @Override
  public void str(Printer printer) {
    printer.append(
        new String(latin1.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8));
  }

  @Override
  public void repr(Printer printer) {
    printer.append("b" + ValueText.quote(latin1, true));
  }
}
