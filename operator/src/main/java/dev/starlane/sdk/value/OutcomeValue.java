package dev.starlane.sdk.value;

import dev.starlane.lang.source.Position;
import dev.starlane.plan.Outcome;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkValue;

/** What {@code done}, {@code handoff} and the like return. */
@StarlarkBuiltin(name = "outcome", doc = "How a step ends. It takes effect when it is returned.")
public record OutcomeValue(String builtin, Outcome outcome, Position position)
    implements StarlarkValue {
  @Override
  public void repr(Printer printer) {
    printer.append("<outcome " + builtin + ">");
  }

  @Override
  public boolean isImmutable() {
    return true;
  }
}
