package dev.starlane.sdk.builtin;

import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.WorkKind;
import dev.starlane.protocol.Step;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.link.RefLinker;
import dev.starlane.sdk.value.AuthorFunctions;
import dev.starlane.sdk.value.AuthorText;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.InputValue;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.JsonWriter;
import dev.starlane.sdk.value.OutcomeValue;
import dev.starlane.sdk.value.PhaseValue;
import dev.starlane.sdk.value.StepArguments;
import dev.starlane.sdk.value.WorkValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/** What the built-ins know of the step that is running. */
public final class RunningStep {
  /** What a step that returns None ends in. */
  public static final Outcome PLAIN_SUCCESS = new Outcome.Done(Json.EMPTY_OBJECT, List.of(), "");

  private final Step step;
  private final WorkValue work;
  private final AuthorFunctions functions;
  private final List<PhaseValue> phases;
  private final BareCalls bareCalls;
  private final Host host;
  private final String inputs;
  private final String memo;
  private @Nullable OutcomeValue lastOutcome;

  /** The inputs and the memo are JSON objects. */
  public RunningStep(
      Step step, WorkValue work, Evaluation evaluation, Host host, String inputs, String memo) {
    this.step = step;
    this.work = work;
    this.functions = evaluation.functions();
    this.phases = evaluation.phases();
    this.bareCalls = new BareCalls(evaluation.interpreter().modules());
    this.host = host;
    this.inputs = inputs;
    this.memo = memo;
  }

  public Host host() {
    return host;
  }

  boolean isFirstDeployment(String environment) throws EvalException {
    if (work.kind() != WorkKind.DEPLOY || !work.name().equals(environment)) {
      throw Starlark.errorf(
          "is_first_deployment() knows only the environment being deployed to, and this is %s, not a deploy to %s",
          work.description(), AuthorText.quote(environment));
    }
    return step.firstDeployment();
  }

  /** The whole memo with the changes laid over it, or absent if that is what it was. */
  @Nullable String mergedMemo(Dict<?, ?> changes) throws EvalException {
    Map<Object, Object> merged = new LinkedHashMap<>(JsonValues.frozen(memo));
    merged.putAll(changes);
    String json = JsonWriter.object("memo", merged);
    return json.equals(memo) ? null : json;
  }

  /**
   * Where a later step finds the function. Its parameters are checked now, while the line to blame
   * is known and before anyone has waited for it.
   *
   * @param handed the names of the inputs that it is given; absent when this step's carry over
   */
  FunctionRef follower(Callee callee, @Nullable Set<String> handed) throws EvalException {
    try {
      ScriptFunction function = functions.resolve(callee);
      FunctionRef ref =
          functions
              .locate(function)
              .orElseThrow(
                  () ->
                      Starlark.errorf(
                          "function \"%s\" (%s) must be defined at the top level of a file, where the next step"
                              + " can find it. Pass what it needs in memo",
                          function.name(), function.position()));
      Set<String> offered = handed == null ? JsonValues.frozen(inputs).keySet() : handed;
      StepArguments.requireFilled(function, offered, work.kind(), callee.position());
      if (handed != null) {
        StepArguments.requireTaken(function, handed, callee.position());
      }
      return ref;
    } catch (ScriptException e) {
      throw new EvalException(e.getMessage(), e);
    }
  }

  /** Ties the inputs that this step hands on to the work that fills them. */
  List<Input> link(Map<String, InputValue> handed) throws EvalException {
    try {
      return new RefLinker(phases).linkHanded(step.phase(), step.work(), handed);
    } catch (ScriptException e) {
      throw new EvalException(e.getMessage(), e);
    }
  }

  /** Stops the step at a forgotten {@code return}, before it runs what the outcome was to guard. */
  OutcomeValue made(String builtin, Outcome outcome, Position position) throws EvalException {
    if (bareCalls.includes(position) && !outcome.equals(PLAIN_SUCCESS)) {
      throw Starlark.errorf(
          "%s() takes effect only when the step returns it; write \"return %s(...)\"",
          builtin, builtin);
    }
    lastOutcome = new OutcomeValue(builtin, outcome, position);
    return lastOutcome;
  }

  public Optional<OutcomeValue> lastOutcome() {
    return Optional.ofNullable(lastOutcome);
  }
}
