package dev.starlane.controller.store;

/** A stream of changes that the operator depends on. */
public interface ChangeFeed {
  String name();

  /** Differs from its last value if the feed has delivered anything since. */
  String position();

  boolean isConnected();

  /**
   * Whether there is a change that it has not delivered. It may ask the API server, and never
   * writes.
   */
  boolean isBehind() throws InterruptedException;
}
