package dev.starlane.flow.command;

/** A command cannot be obeyed. The message says why, and what would work. */
public final class Refused extends Exception {
  private static final long serialVersionUID = 1L;

  public Refused(String message) {
    super(message, null, false, false);
  }
}
