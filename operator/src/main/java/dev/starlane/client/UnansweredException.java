package dev.starlane.client;

/**
 * The operator did not answer in time. The message says whether the command may yet take effect.
 */
public final class UnansweredException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnansweredException(String message) {
    super(message);
  }
}
