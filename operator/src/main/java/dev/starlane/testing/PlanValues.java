package dev.starlane.testing;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.value.Struct;
import dev.starlane.plan.Durations;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Work;
import dev.starlane.sdk.Planner;
import dev.starlane.sdk.value.JsonValues;
import java.time.Duration;
import java.util.Locale;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import org.jspecify.annotations.Nullable;

/** A plan as plain Starlark values. */
final class PlanValues {
  private PlanValues() {}

  static Dict<String, Object> of(Snapshot snapshot) throws EvalException {
    PlanResult planResult = Planner.plan(snapshot);
    Plan plan = planResult.plan();
    if (plan == null) {
      throw invalid(String.valueOf(planResult.error()));
    }
    Dict.Builder<String, Object> phases = Dict.builder();
    for (PlannedPhase phase : plan.phases()) {
      Dict.Builder<String, Object> work = Dict.builder();
      phase.work().forEach(item -> work.put(item.name(), work(item)));
      phases.put(
          phase.name(),
          Struct.of(
              ImmutableMap.of(
                  "approval",
                  orNone(phase.approval()),
                  "max_parallel",
                  orNone(phase.maxParallel()),
                  "rollback",
                  phase.rollback(),
                  "work",
                  work.buildImmutable())));
    }
    return phases.buildImmutable();
  }

  static EvalException invalid(String error) {
    return new EvalException(
        "the package cannot be planned\n" + error.indent(4).stripTrailing(),
        new TestedPackage.Invalid(error));
  }

  private static Struct work(Work work) {
    Dict.Builder<String, Object> inputs = Dict.builder();
    Dict.Builder<String, Object> refs = Dict.builder();
    for (Input input : work.inputs()) {
      if (input.value() != null) {
        inputs.put(input.name(), JsonValues.frozenValue(input.value()));
      }
      if (input.ref() != null) {
        refs.put(input.name(), input.ref());
      }
    }
    Long timeout = work.timeoutSeconds();
    return Struct.of(
        ImmutableMap.<String, Object>builder()
            .put("kind", work.kind().name().toLowerCase(Locale.ROOT))
            .put("function", work.function().name())
            .put("down", nameOrNone(work.down()))
            .put("annotation", work.annotation())
            .put("inputs", inputs.buildImmutable())
            .put("refs", refs.buildImmutable())
            .put("runner", orNone(work.runner()))
            .put(
                "timeout",
                timeout == null ? Starlark.NONE : Durations.format(Duration.ofSeconds(timeout)))
            .put("retries", StarlarkInt.of(work.retries()))
            .put("on_failure", nameOrNone(work.onFailure()))
            .put("rollback", work.rollback())
            .buildOrThrow());
  }

  private static Object nameOrNone(@Nullable FunctionRef function) {
    return function == null ? Starlark.NONE : function.name();
  }

  private static Object orNone(@Nullable Object value) {
    return Starlark.fromJava(value, Mutability.IMMUTABLE);
  }
}
