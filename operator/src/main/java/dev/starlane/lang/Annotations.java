package dev.starlane.lang;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Expression;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.types.Restoration;
import dev.starlane.lang.types.Type;
import dev.starlane.lang.types.TypeCheck;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Tuple;

/**
 * The evaluated annotations of one function.
 *
 * @param parameters a type for each parameter; that of *args or **kwargs is the type of each value
 * @param result {@code typing.Any}, like a parameter's type, where the author wrote none
 */
public record Annotations(List<Type> parameters, Type result) {
  void checkArguments(FunctionCode code, Object[] values) throws EvalException {
    for (int slot = 0; slot < values.length; slot++) {
      Type each = parameters.get(slot);
      if (each == Type.Special.ANY) {
        continue;
      }
      Parameter parameter = code.signature().parameters().get(slot);
      String name = parameter.name();
      if (parameter.isNamed()) {
        TypeCheck.require(each, values[slot], name, () -> subject(code, name));
      } else if (values[slot] instanceof Dict<?, ?> keywords) {
        for (Map.Entry<?, ?> keyword : keywords.entrySet()) {
          String key = (String) keyword.getKey();
          TypeCheck.require(
              each,
              keyword.getValue(),
              key,
              () -> "argument \"" + key + "\" for " + subject(code, "**" + name));
        }
      } else {
        int index = 0;
        for (Object value : (Tuple) values[slot]) {
          String place = name + "[" + index++ + "]";
          TypeCheck.require(each, value, place, () -> place + " of " + subject(code, "*" + name));
        }
      }
    }
  }

  void checkDefaults(FunctionCode code, List<Object> defaults) throws EvalException {
    Iterator<Object> next = defaults.iterator();
    for (int slot = 0; slot < parameters.size(); slot++) {
      Parameter parameter = code.signature().parameters().get(slot);
      Expression written = parameter.defaultValue();
      if (written == null) {
        continue;
      }
      try {
        TypeCheck.require(
            parameters.get(slot),
            next.next(),
            parameter.name(),
            () -> "the default of " + subject(code, parameter.name()));
      } catch (EvalException e) {
        throw new EvalException(
            e.getMessage(),
            new ScriptException(written.position(), requireNonNull(e.getMessage()), List.of(), e));
      }
    }
  }

  /** See {@link ScriptFunction#restore}. */
  Map<String, Object> restore(FunctionCode code, Map<String, Object> arguments)
      throws ScriptException {
    Map<String, Object> restored = new LinkedHashMap<>(arguments);
    for (Map.Entry<String, Object> argument : restored.entrySet()) {
      int slot = code.signature().slotFor(argument.getKey());
      if (slot < 0) {
        continue;
      }
      Type type = parameters.get(slot);
      Position at = code.signature().parameters().get(slot).position();
      String name = argument.getKey();
      try {
        argument.setValue(Restoration.restore(type, argument.getValue(), name));
      } catch (EvalException e) {
        throw new ScriptException(
            at,
            subject(code, name) + " must be " + type + ", but in " + e.getMessage(),
            List.of(),
            e);
      }
    }
    return restored;
  }

  private static String subject(FunctionCode code, String parameter) {
    return "parameter \"" + parameter + "\" of " + code.name() + "()";
  }
}
