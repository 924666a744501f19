package dev.starlane.sdk.host;

import java.util.List;
import java.util.Map;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;

/** Reads the parts of an answer that a test wrote, for the fakes. */
public final class ScriptedReplies {

  private ScriptedReplies() {}

  /** A string stands for the first of the names, and an int for the second. */
  public static Map<String, Object> fields(Object answer, List<String> names) throws EvalException {
    if (answer == Starlark.NONE) {
      return Map.of();
    }
    if (answer instanceof String || answer instanceof StarlarkInt) {
      return Map.of(names.get(answer instanceof String ? 0 : 1), answer);
    }
    if (!(answer instanceof Dict)) {
      throw wrong("a string, an int or a dict", answer);
    }
    Map<String, Object> fields = Dict.cast(answer, String.class, Object.class, "the answer");
    for (String key : fields.keySet()) {
      if (!names.contains(key)) {
        throw Starlark.errorf(
            "an answer has no key \"%s\"; it takes %s", key, String.join(", ", names));
      }
    }
    return fields;
  }

  public static String text(Map<String, Object> fields, String name) throws EvalException {
    if (fields.getOrDefault(name, "") instanceof String text) {
      return text;
    }
    throw Starlark.errorf("%s must be a string", name);
  }

  public static int number(Map<String, Object> fields, String name, int fallback)
      throws EvalException {
    return Starlark.toInt(fields.getOrDefault(name, StarlarkInt.of(fallback)), name);
  }

  public static EvalException wrong(String wanted, Object answer) {
    return Starlark.errorf(
        "the answer must be %s, not a value of type %s", wanted, Starlark.type(answer));
  }
}
