package dev.starlane.sdk.host;

import dev.starlane.plan.Source;
import java.util.Optional;
import java.util.function.Supplier;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;

/**
 * What a module's built-ins are given.
 *
 * @param step gives the running step's host, and nothing while the package is being planned
 */
public record ModuleContext(Source source, Supplier<Optional<Host>> step) {
  /** Fails while planning. The built-in is named as authors call it, like {@code http.get}. */
  public Host host(String builtin) throws EvalException {
    return step.get().orElseThrow(() -> onlyInStep(builtin));
  }

  public static EvalException onlyInStep(String builtin) {
    return Starlark.errorf(
        "%s() works only in a step, not while planning; use it in a function given to call() or deploy()",
        builtin);
  }
}
