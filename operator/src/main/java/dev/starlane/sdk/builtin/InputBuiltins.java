package dev.starlane.sdk.builtin;

import dev.starlane.lang.Interpreter;
import dev.starlane.sdk.host.Availability;
import dev.starlane.sdk.host.AvailableIn;
import dev.starlane.sdk.value.Arguments;
import dev.starlane.sdk.value.InputValue;
import dev.starlane.sdk.value.JsonWriter;
import dev.starlane.sdk.value.RefValue;
import java.util.Map;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.ParamType;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkThread;

/** The built-ins that say where work gets its inputs. */
@AvailableIn(Availability.BOTH)
final class InputBuiltins {
  @StarlarkMethod(
      name = "ref",
      doc = "A pointer to a value. As an input, it is read when the work starts.",
      parameters = {
        @Param(
            name = "path",
            named = true,
            doc = "`[PACKAGE/][@RELEASE/]KIND/NAME[#output/KEY[/KEY...]]`."),
      },
      useStarlarkThread = true)
  public RefValue ref(String path, StarlarkThread thread) throws EvalException {
    return new RefValue(path, false, Interpreter.callerPosition(thread));
  }

  @StarlarkMethod(
      name = "input",
      doc = "An input that is resolved when the work starts.",
      parameters = {
        @Param(
            name = "ref",
            named = true,
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = RefValue.class)},
            doc = "Where the value is."),
        @Param(
            name = "default",
            named = true,
            defaultValue = "unbound",
            doc =
                "Used when there is no value. With no default, the work is blocked until there is one."),
      },
      useStarlarkThread = true)
  public InputValue input(Object ref, Object fallback, StarlarkThread thread) throws EvalException {
    return new InputValue(
        ref instanceof RefValue given ? given : ref((String) ref, thread),
        fallback == Starlark.UNBOUND
            ? null
            : JsonWriter.fields("input", Map.of("default", fallback)).get("default"));
  }

  @StarlarkMethod(
      name = "input_dep",
      doc = "A ref to an output of this release.",
      parameters = {
        @Param(name = "key", named = true, doc = "The output's name."),
        @Param(name = "work", named = true, doc = "A call's name, or a deploy's environment."),
        @Param(
            name = "phase",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = NoneType.class)},
            doc = "Needed when that name is in two phases."),
      },
      useStarlarkThread = true)
  public RefValue inputDep(String key, String work, Object phase, StarlarkThread thread)
      throws EvalException {
    String within = phase instanceof String name ? Arguments.name("a phase", name) + "/" : "";
    return new RefValue(
        "./call/" + within + Arguments.name("work", work) + "#output/" + key,
        true,
        Interpreter.callerPosition(thread));
  }

  @StarlarkMethod(
      name = "inputs",
      doc = "A dict of the keyword arguments.",
      extraKeywords = @Param(name = "values", doc = "The inputs, by name."))
  public Dict<String, Object> inputs(Dict<String, Object> values) {
    return values;
  }
}
