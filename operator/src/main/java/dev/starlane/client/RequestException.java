package dev.starlane.client;

/** A request that names nothing there is, or more than one thing. The message is for the user. */
public final class RequestException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public RequestException(String message) {
    super(message);
  }
}
