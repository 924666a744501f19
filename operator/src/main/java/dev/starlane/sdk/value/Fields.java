package dev.starlane.sdk.value;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.lang.value.Struct;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.Map;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/**
 * Plain data that authors read. Each component is a name that they see, and a nested one is a
 * struct.
 */
public sealed interface Fields {
  record Globals(@Doc("The Release's `spec.inputs`.") Dict<String, Object> params)
      implements Fields {}

  /** What a step function may ask for besides its inputs. */
  record Context(
      @Doc("Where a deploy goes. A call has none.") @Nullable EnvironmentValue environment,
      @Doc("The release that is running.") Build build,
      @Doc("What earlier steps of this chain left.") Dict<String, Object> memo,
      @Doc("Why the work did not succeed. Only an `on_failure` has one.") @Nullable Failure failure,
      @Doc("The inputs and the other parameters, as one value.") Ctx ctx)
      implements Fields {
    public static Context of(
        @Nullable EnvironmentValue environment,
        Build build,
        Dict<String, Object> memo,
        @Nullable Failure failure,
        Map<String, Object> inputs) {
      Map<String, Object> ctxInputs = new LinkedHashMap<>(inputs);
      if (environment != null) {
        ctxInputs.putIfAbsent(StepArguments.ENVIRONMENT, environment);
      }
      return new Context(
          environment,
          build,
          memo,
          failure,
          new Ctx(Struct.of(ctxInputs), environment, build, memo, failure));
    }
  }

  @StarlarkBuiltin(name = "build", doc = "A struct that describes the release.")
  record Build(
      @Doc("The release's number, from 1.") int number,
      @Doc("The Release's `spec.revision`, or else the source's digest.") String revision,
      @Doc("The Release's `spec.inputs`.") Dict<String, Object> inputs,
      @Doc("Those of the nearest call named `build` in an earlier phase.")
          Dict<String, Object> outputs,
      @Doc("Why the step runs: `\"release\"`, `\"rollback\"`, `\"cascade\"` or `\"teardown\"`.")
          String cause,
      @Doc("Whether a person has expedited this release.") boolean expedited)
      implements Fields {}

  @StarlarkBuiltin(name = "failure", doc = "A struct that says why work did not succeed.")
  record Failure(
      @Doc(
              "One word, like `StepFailed`, `StepTimedOut`, `StepLost`, `Aborted`, `Rejected`, `Superseded` or `Recalled`.")
          String reason,
      @Doc("The error, or who stopped the work and why.") String message,
      @Doc("The step that failed or was stopped, or else the one that would have run next.")
          String function)
      implements Fields {}

  @StarlarkBuiltin(name = "ctx", doc = "A struct of all that a step is given.")
  record Ctx(
      @Doc("The inputs by name, with a deploy's `environment`.") Struct inputs,
      @Doc("Where a deploy goes; `None` in a call.") @Nullable EnvironmentValue environment,
      @Doc("The release that is running.") Build build,
      @Doc("What earlier steps of this chain left.") Dict<String, Object> memo,
      @Doc("Why the work did not succeed; `None` except in an `on_failure`.")
          @Nullable Failure failure)
      implements Fields {}

  default Map<String, Object> byName() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (RecordComponent component : getClass().getRecordComponents()) {
      try {
        Object value = component.getAccessor().invoke(this);
        values.put(
            component.getName(),
            value instanceof Fields nested
                ? Struct.of(nested.byName())
                : requireNonNullElse(value, Starlark.NONE));
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("cannot read " + component, e);
      }
    }
    return values;
  }
}
