package dev.starlane.sdk.builtin;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.Interpreter;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.value.Struct;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Ref;
import dev.starlane.sdk.value.Arguments;
import dev.starlane.sdk.value.AuthorText;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.EnvironmentValue;
import dev.starlane.sdk.value.InputValue;
import dev.starlane.sdk.value.JsonWriter;
import dev.starlane.sdk.value.OutcomeValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.ParamType;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkThread;
import org.jspecify.annotations.Nullable;

/** The built-ins that end a step. */
final class StepBuiltins {
  private static final String FN =
      "The next step, or its name. It is defined at the top level of some file.";
  private static final String ANNOTATION = "Says why, in the status and in the graph.";
  private static final String MEMO = "Merged over what earlier steps of this chain left.";
  private static final String INPUTS =
      "The next step's constants, refs and `input(...)`. Unless given, this step's carry over.";
  private static final String ON_ABORT =
      "Runs as a last step if the chain is aborted, rejected or superseded meanwhile.";

  private final Stage stage;

  StepBuiltins(Stage stage) {
    this.stage = stage;
  }

  @StarlarkMethod(
      name = "done",
      doc = "Ends the work in success. Returning `None` means the same as `done()`.",
      parameters = {
        @Param(
            name = "outputs",
            named = true,
            defaultValue = "{}",
            doc = "What refs to this work read."),
        @Param(
            name = "tags",
            named = true,
            defaultValue = "[]",
            doc = "Names for this release, as in `./@v1.2/...`."),
        @Param(
            name = "annotation",
            named = true,
            defaultValue = "\"\"",
            doc = "Shown with the result."),
        @Param(
            name = "output",
            named = true,
            positional = false,
            defaultValue = "{}",
            doc = "Another name for `outputs`."),
        @Param(
            name = "watch",
            named = true,
            positional = false,
            defaultValue = "None",
            doc = "Ignored."),
      },
      useStarlarkThread = true)
  public OutcomeValue done(
      Dict<?, ?> outputs,
      Sequence<?> tags,
      String annotation,
      Dict<?, ?> output,
      Object watch,
      StarlarkThread thread)
      throws EvalException {
    RunningStep step = stage.requireStep("done");
    if (!outputs.isEmpty() && !output.isEmpty()) {
      throw Starlark.errorf("done() takes outputs= or output=, not both");
    }
    String json = JsonWriter.object("outputs", outputs.isEmpty() ? output : outputs);
    return step.made(
        "done",
        new Outcome.Done(json, tags(tags), AuthorText.line(annotation)),
        Interpreter.callerPosition(thread));
  }

  @StarlarkMethod(
      name = "handoff",
      doc = "Goes on with another function, in a new Job.",
      parameters = {
        @Param(
            name = "fn",
            named = true,
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class)
            },
            doc = FN),
        @Param(name = "annotation", named = true, defaultValue = "\"\"", doc = ANNOTATION),
        @Param(name = "memo", named = true, defaultValue = "{}", doc = MEMO),
        @Param(
            name = "inputs",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = Dict.class), @ParamType(type = NoneType.class)},
            doc = INPUTS),
        @Param(
            name = "runner",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = NoneType.class)},
            doc = "The runner of the Release that the next step uses."),
      },
      useStarlarkThread = true)
  public OutcomeValue handoff(
      Object fn,
      String annotation,
      Dict<?, ?> memo,
      Object inputs,
      Object runner,
      StarlarkThread thread)
      throws EvalException {
    Callee callee = new Callee(fn, Interpreter.callerPosition(thread));
    return handOver("handoff", callee, annotation, memo, inputs, Arguments.runner(runner));
  }

  @StarlarkMethod(
      name = "next",
      doc = "Another spelling of `handoff`.",
      parameters = {
        @Param(
            name = "fn",
            named = true,
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class)
            },
            doc = FN),
        @Param(name = "annotation", named = true, defaultValue = "\"\"", doc = ANNOTATION),
        @Param(
            name = "inputs",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = Dict.class), @ParamType(type = NoneType.class)},
            doc = INPUTS),
      },
      useStarlarkThread = true)
  public OutcomeValue next(Object fn, String annotation, Object inputs, StarlarkThread thread)
      throws EvalException {
    Callee callee = new Callee(fn, Interpreter.callerPosition(thread));
    return handOver("next", callee, annotation, Dict.empty(), inputs, null);
  }

  @StarlarkMethod(
      name = "wait",
      doc = "Goes on after a delay, during which no pod runs.",
      parameters = {
        @Param(
            name = "fn",
            named = true,
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class)
            },
            doc = FN),
        @Param(
            name = "delay",
            named = true,
            doc = "Like `\"90s\"`, `\"5m\"`, `\"1h30m\"` or `\"2d\"`."),
        @Param(name = "memo", named = true, defaultValue = "{}", doc = MEMO),
        @Param(
            name = "on_abort",
            named = true,
            defaultValue = "None",
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class),
              @ParamType(type = NoneType.class)
            },
            doc = ON_ABORT),
        @Param(
            name = "annotation",
            named = true,
            positional = false,
            defaultValue = "\"\"",
            doc = ANNOTATION),
        @Param(
            name = "soak",
            named = true,
            positional = false,
            defaultValue = "False",
            doc =
                "Whether the wait is only caution. A rollback or an expedited release does not sit out a soak."),
      },
      useStarlarkThread = true)
  public OutcomeValue waitFor(
      Object fn,
      String delay,
      Dict<?, ?> memo,
      Object onAbort,
      String annotation,
      boolean soak,
      StarlarkThread thread)
      throws EvalException {
    RunningStep step = stage.requireStep("wait");
    Position position = Interpreter.callerPosition(thread);
    return step.made(
        "wait",
        new Outcome.Wait(
            afterPause(step, new Callee(fn, position), annotation, memo),
            Arguments.duration("delay", delay).toMillis(),
            lastStep(step, onAbort, position),
            soak),
        position);
  }

  @StarlarkMethod(
      name = "approval",
      doc = "Goes on once people approve. Until then no pod runs.",
      parameters = {
        @Param(
            name = "fn",
            named = true,
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class)
            },
            doc = FN),
        @Param(
            name = "annotation",
            named = true,
            defaultValue = "\"\"",
            doc = "What is to be approved."),
        @Param(name = "memo", named = true, defaultValue = "{}", doc = MEMO),
        @Param(
            name = "approvers",
            named = true,
            defaultValue = "1",
            doc = "How many different people must approve."),
        @Param(
            name = "timeout",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = NoneType.class)},
            doc = "Rejects after this long, like `\"2d\"`."),
        @Param(
            name = "on_abort",
            named = true,
            defaultValue = "None",
            allowedTypes = {
              @ParamType(type = ScriptFunction.class),
              @ParamType(type = String.class),
              @ParamType(type = NoneType.class)
            },
            doc = ON_ABORT),
      },
      useStarlarkThread = true)
  public OutcomeValue approval(
      Object fn,
      String annotation,
      Dict<?, ?> memo,
      StarlarkInt approvers,
      Object timeout,
      Object onAbort,
      StarlarkThread thread)
      throws EvalException {
    RunningStep step = stage.requireStep("approval");
    Position position = Interpreter.callerPosition(thread);
    Duration limit = Arguments.timeout(timeout);
    return step.made(
        "approval",
        new Outcome.Approval(
            afterPause(step, new Callee(fn, position), annotation, memo),
            Arguments.atLeast(1, "approvers", approvers),
            limit == null ? null : Long.valueOf(limit.toMillis()),
            lastStep(step, onAbort, position)),
        position);
  }

  @StarlarkMethod(
      name = "abort",
      doc = "Stops the work on purpose. It ends as `Aborted`.",
      parameters = {
        @Param(name = "message", named = true, doc = "Why."),
      },
      useStarlarkThread = true)
  public OutcomeValue abort(String message, StarlarkThread thread) throws EvalException {
    return stage
        .requireStep("abort")
        .made(
            "abort",
            new Outcome.Abort(AuthorText.line(message)),
            Interpreter.callerPosition(thread));
  }

  @StarlarkMethod(
      name = "is_first_deployment",
      doc = "True until this release has succeeded in the environment.",
      parameters = {
        @Param(name = "build", named = true, doc = "The step's `build`."),
        @Param(name = "environment", named = true, doc = "The step's `environment`."),
      })
  public boolean isFirstDeployment(Struct build, EnvironmentValue environment)
      throws EvalException {
    return stage.requireStep("is_first_deployment").isFirstDeployment(environment.name());
  }

  private OutcomeValue handOver(
      String builtin,
      Callee callee,
      String annotation,
      Dict<?, ?> memo,
      Object inputs,
      @Nullable String runner)
      throws EvalException {
    RunningStep step = stage.requireStep(builtin);
    Map<String, InputValue> handed =
        inputs instanceof Dict<?, ?> given ? Arguments.inputs(given) : null;
    Map<String, String> constants = new LinkedHashMap<>();
    List<Input> refs = new ArrayList<>();
    for (Input input : handed == null ? List.<Input>of() : step.link(handed)) {
      if (input.ref() == null) {
        constants.put(input.name(), requireNonNull(input.value()));
      } else {
        refs.add(input);
      }
    }
    Outcome.Next next =
        new Outcome.Next(
            step.follower(callee, handed == null ? null : handed.keySet()),
            AuthorText.line(annotation),
            step.mergedMemo(memo),
            handed == null ? null : JsonWriter.joinWithinLimit("inputs", constants),
            runner,
            refs);
    return step.made(builtin, new Outcome.Handoff(next), callee.position());
  }

  private static Outcome.Next afterPause(
      RunningStep step, Callee callee, String annotation, Dict<?, ?> memo) throws EvalException {
    return new Outcome.Next(
        step.follower(callee, null),
        AuthorText.line(annotation),
        step.mergedMemo(memo),
        null,
        null,
        List.of());
  }

  private static @Nullable FunctionRef lastStep(RunningStep step, Object onAbort, Position position)
      throws EvalException {
    Callee callee = Callee.unlessNone(onAbort, position);
    return callee == null ? null : step.follower(callee, null);
  }

  private static List<String> tags(Sequence<?> given) throws EvalException {
    if (given.size() > Limits.TAGS_OF_STEP) {
      throw Starlark.errorf(
          "there are %d tags, over the limit of %d", given.size(), Limits.TAGS_OF_STEP);
    }
    List<String> tags = Arguments.items("tags", given, String.class);
    for (String tag : tags) {
      if (tag.length() > Limits.TAG_CHARS || !Ref.isTag(tag)) {
        throw Starlark.errorf(
            "%s cannot be a tag: use up to %d letters, digits, \".\", \"_\" and \"-\","
                + " but not a release's number like \"3\" or \"r3\"",
            AuthorText.quote(tag), Limits.TAG_CHARS);
      }
    }
    return tags.stream().distinct().toList();
  }
}
