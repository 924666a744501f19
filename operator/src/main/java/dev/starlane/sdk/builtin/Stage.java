package dev.starlane.sdk.builtin;

import dev.starlane.sdk.host.ModuleContext;
import java.util.Optional;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/**
 * Whether the files are being planned or a step is running. Every step evaluates the top level
 * again and must get the same plan, so there too the top level counts as planning.
 */
public final class Stage {
  private @Nullable RunningStep step;

  public void begin(RunningStep running) {
    step = running;
  }

  public Optional<RunningStep> step() {
    return Optional.ofNullable(step);
  }

  RunningStep requireStep(String builtin) throws EvalException {
    if (step == null) {
      throw ModuleContext.onlyInStep(builtin);
    }
    return step;
  }

  void requirePlanning(String builtin) throws EvalException {
    if (step != null) {
      throw Starlark.errorf(
          "%s() declares the release, which is fixed before any step runs; use it at the top level",
          builtin);
    }
  }
}
