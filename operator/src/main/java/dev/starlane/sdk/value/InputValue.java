package dev.starlane.sdk.value;

import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkValue;
import org.jspecify.annotations.Nullable;

/**
 * A constant, a ref, or a ref with a default. Authors get one only from {@code input(...)}.
 *
 * @param json the constant, or the default
 */
@StarlarkBuiltin(name = "input", doc = "A ref, and the value to use when it has none.")
public record InputValue(@Nullable RefValue ref, @Nullable String json) implements StarlarkValue {
  @Override
  public void repr(Printer printer) {
    printer.append("input(").repr(ref == null ? Starlark.NONE : ref);
    if (json != null) {
      printer.append(", default = ").repr(JsonValues.frozenValue(json));
    }
    printer.append(")");
  }

  @Override
  public boolean isImmutable() {
    return true;
  }
}
