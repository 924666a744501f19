package dev.starlane.job.build;

/** Step settings from which no pod can be made. The message begins with the field. */
public final class InvalidSettingsException extends Exception {
  private static final long serialVersionUID = 1L;

  InvalidSettingsException(String field, String problem) {
    super("steps." + field + ": " + problem);
  }
}
