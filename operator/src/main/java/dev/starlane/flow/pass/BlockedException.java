package dev.starlane.flow.pass;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.State;
import dev.starlane.flow.status.Progress;

/** A write that a decision depends on was refused, so the facts stay as they were. */
public final class BlockedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final String reason;

  public BlockedException(View.Refusal refusal) {
    super(refusal.message(), null, false, false);
    this.reason = refusal.reason();
  }

  public Progress progress() {
    return new Progress(State.BLOCKED, reason, requireNonNullElse(getMessage(), ""));
  }
}
