package dev.starlane.controller.store;

/**
 * A pass has found that its facts are old. It ends, and the change that it missed brings another.
 */
public final class OutOfDateException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public OutOfDateException() {
    super(null, null, false, false);
  }
}
