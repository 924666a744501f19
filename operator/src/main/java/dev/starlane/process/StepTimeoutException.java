package dev.starlane.process;

/** The step's time ran out. The message says what the limit was. */
public final class StepTimeoutException extends Exception {
  private static final long serialVersionUID = 1L;

  public StepTimeoutException(String message) {
    super(message);
  }
}
