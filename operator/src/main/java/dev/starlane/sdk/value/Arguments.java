package dev.starlane.sdk.value;

import dev.starlane.plan.Durations;
import dev.starlane.text.AuthorNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;
import org.jspecify.annotations.Nullable;

/** Checks on the arguments of built-ins that their declared types cannot express. */
public final class Arguments {

  private static final Pattern IDENTIFIER = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");

  private Arguments() {}

  public static String name(String kind, String name) throws EvalException {
    if (!AuthorNames.isValid(name)) {
      throw Starlark.errorf(
          "%s cannot name %s: %s", AuthorText.quote(name), kind, AuthorNames.RULE);
    }
    return name;
  }

  /** Constants are copied now, so a dict that the file changes afterwards changes nothing. */
  public static Map<String, InputValue> inputs(Dict<?, ?> given) throws EvalException {
    Map<String, Object> named = byInputName(given);
    Map<String, Object> constants = new LinkedHashMap<>(named);
    constants.values().removeIf(value -> value instanceof RefValue || value instanceof InputValue);
    Map<String, String> json = JsonWriter.fields("inputs", constants);
    Map<String, InputValue> inputs = new LinkedHashMap<>();
    named.forEach(
        (name, value) ->
            inputs.put(
                name,
                value instanceof InputValue input
                    ? input
                    : new InputValue(value instanceof RefValue ref ? ref : null, json.get(name))));
    return inputs;
  }

  private static Map<String, Object> byInputName(Dict<?, ?> inputs) throws EvalException {
    Map<String, Object> named = new LinkedHashMap<>();
    for (Map.Entry<?, ?> input : inputs.entrySet()) {
      if (!(input.getKey() instanceof String name) || !IDENTIFIER.matcher(name).matches()) {
        throw Starlark.errorf(
            "%s cannot name an input: it becomes a parameter, so use letters, digits and \"_\"",
            AuthorText.show(input.getKey()));
      }
      named.put(name, input.getValue());
    }
    return named;
  }

  public static @Nullable String runner(Object runner) throws EvalException {
    if (runner.equals("")) {
      throw Starlark.errorf("runner is empty; name one of the Release's runners, or leave it out");
    }
    return runner instanceof String name ? name : null;
  }

  public static int atLeast(int least, String parameter, StarlarkInt value) throws EvalException {
    int number = value.toInt(parameter);
    if (number < least) {
      throw Starlark.errorf("%s must be at least %d, not %d", parameter, least, number);
    }
    return number;
  }

  public static Duration duration(String parameter, String text) throws EvalException {
    try {
      return Durations.parse(text);
    } catch (IllegalArgumentException e) {
      throw new EvalException(parameter + " " + e.getMessage(), e);
    }
  }

  public static @Nullable Duration timeout(Object value) throws EvalException {
    if (!(value instanceof String text)) {
      return null;
    }
    Duration timeout = duration("timeout", text);
    if (timeout.isZero()) {
      throw Starlark.errorf("timeout must be longer than zero");
    }
    return timeout;
  }

  /** {@link Sequence#cast} blames index 0, whichever item is wrong. */
  public static <T> List<T> items(String parameter, Sequence<?> sequence, Class<T> type)
      throws EvalException {
    List<T> items = new ArrayList<>();
    for (Object item : sequence) {
      if (!type.isInstance(item)) {
        throw Starlark.errorf(
            "%s[%d] is of type %s, not %s",
            parameter, items.size(), Starlark.type(item), Starlark.classType(type));
      }
      items.add(type.cast(item));
    }
    return List.copyOf(items);
  }
}
