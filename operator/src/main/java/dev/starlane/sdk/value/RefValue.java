package dev.starlane.sdk.value;

import dev.starlane.lang.source.Position;
import dev.starlane.plan.Ref;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkValue;
import org.jspecify.annotations.Nullable;

/** A ref, as the author spelled it. Two are equal when they point at the same value. */
@StarlarkBuiltin(name = "ref", doc = "A pointer to a value that is read when work starts.")
public final class RefValue implements StarlarkValue {
  private final String text;
  private final Ref ref;
  private final boolean namesAnyWork;
  private final Position position;

  /**
   * @param namesAnyWork whether it may mean a deploy although it is spelled as a call
   */
  public RefValue(String text, boolean namesAnyWork, Position position) throws EvalException {
    try {
      this.ref = Ref.parse(text);
    } catch (IllegalArgumentException e) {
      throw new EvalException(e);
    }
    this.text = text;
    this.namesAnyWork = namesAnyWork;
    this.position = position;
  }

  public Ref ref() {
    return ref;
  }

  public boolean namesAnyWork() {
    return namesAnyWork;
  }

  public Position position() {
    return position;
  }

  @Override
  public void str(Printer printer) {
    printer.append(text);
  }

  @Override
  public void repr(Printer printer) {
    printer.append("ref(").repr(text).append(")");
  }

  @Override
  public boolean isImmutable() {
    return true;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RefValue that && ref.equals(that.ref);
  }

  @Override
  public int hashCode() {
    return ref.hashCode();
  }
}
