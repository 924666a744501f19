package dev.starlane.sdk.host;

/** When a built-in may be called. */
public enum Availability {
  PLANNING,
  STEP,
  BOTH
}
