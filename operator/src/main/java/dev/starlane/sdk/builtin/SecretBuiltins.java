package dev.starlane.sdk.builtin;

import dev.starlane.sdk.host.Availability;
import dev.starlane.sdk.host.AvailableIn;
import dev.starlane.sdk.host.Secrets;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;

/** {@code secret}. */
@AvailableIn(Availability.BOTH)
final class SecretBuiltins {
  private final Secrets secrets;

  SecretBuiltins(Secrets secrets) {
    this.secrets = secrets;
  }

  @StarlarkMethod(
      name = "secret",
      doc =
          "Masks the value in logs, errors and status from here on, and returns it. An output or a memo that holds it fails the step.",
      parameters = {@Param(name = "value", named = true, doc = "The text to hide.")})
  public String secret(String value) {
    secrets.add(value);
    return value;
  }
}
