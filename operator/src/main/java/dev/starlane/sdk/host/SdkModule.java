package dev.starlane.sdk.host;

import java.util.Map;
import java.util.Optional;

/**
 * A named group of built-ins, such as {@code http}. The checker, the catalogue, the reference and
 * {@code starlane test} all learn of a module from this.
 */
public interface SdkModule {
  /** The global that holds it. */
  String name();

  /** An object whose {@code @StarlarkMethod}s are the module's functions. */
  Object builtins(ModuleContext context);

  /** The members that are also global names, by that name. */
  default Map<String, String> globals() {
    return Map.of();
  }

  /** An object whose {@code @StarlarkMethod}s are added to a test's {@code t}. */
  default Optional<Object> testMethods(ScriptedRules rules) {
    return Optional.empty();
  }
}
