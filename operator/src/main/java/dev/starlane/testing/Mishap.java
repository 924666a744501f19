package dev.starlane.testing;

import java.util.Locale;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkValue;

/** An answer that befalls the whole step, so that the step's own code cannot handle it. */
@StarlarkBuiltin(name = "mishap", doc = "What `t.hang`, `t.time_out` and `t.lose_pod` return.")
enum Mishap implements StarlarkValue {
  HANG,
  TIME_OUT,
  LOSE_POD;

  @Override
  public void repr(Printer printer) {
    printer.append("<" + name().toLowerCase(Locale.ROOT) + ">");
  }
}
