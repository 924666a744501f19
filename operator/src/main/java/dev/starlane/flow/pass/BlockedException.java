package dev.starlane.flow.pass;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.flow.status.Progress;

/** Something that a decision needs was refused. The work shows as blocked, and is tried again. */
public final class BlockedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final String reason;

  public BlockedException(String reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  public View.Refusal refusal() {
    return new View.Refusal(reason, requireNonNullElse(getMessage(), ""));
  }

  public Progress progress() {
    return refusal().progress();
  }
}
