package dev.starlane.job.build;

/** Step settings from which no pod can be made. The message begins with the field. */
public final class InvalidSettingsException extends Exception {
  private static final long serialVersionUID = 1L;

  InvalidSettingsException(String field, String problem) {
    this("steps." + field + ": " + problem);
  }

  private InvalidSettingsException(String message) {
    super(message);
  }

  /** The field is given from the spec down, like {@code steps.env}. */
  public static InvalidSettingsException at(String field, String problem) {
    return new InvalidSettingsException(field + ": " + problem);
  }
}
