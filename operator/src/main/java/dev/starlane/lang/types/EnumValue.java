package dev.starlane.lang.types;

import dev.starlane.lang.value.ValueText;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkValue;
import net.starlark.java.lib.json.Json;

/** A member of an {@link EnumType}. */
@StarlarkBuiltin(name = "enum", doc = "One of a fixed set of values.")
public record EnumValue(EnumType type, String value, int index)
    implements StarlarkValue, Json.Encodable {
  @Override
  @StarlarkMethod(name = "value", structField = true, doc = "Its string.")
  public String value() {
    return value;
  }

  @Override
  @StarlarkMethod(name = "index", structField = true, doc = "Its place in the enum, from 0.")
  public int index() {
    return index;
  }

  @Override
  public String encodeJSON() {
    try {
      return Json.INSTANCE.encode(value);
    } catch (EvalException e) {
      throw new IllegalStateException("every string has a JSON form", e);
    }
  }

  @Override
  public boolean isImmutable() {
    return true;
  }

  @Override
  public void repr(Printer printer) {
    printer.append(type.getName()).append("(").repr(value).append(")");
  }

  @Override
  public String toString() {
    return ValueText.repr(this);
  }
}
