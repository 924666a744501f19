package dev.starlane.flow.command;

/** A command cannot be obeyed. The message says why, and what would work. */
public final class CommandRefusedException extends Exception {
  private static final long serialVersionUID = 1L;

  public CommandRefusedException(String message) {
    super(message, null, false, false);
  }
}
