package dev.starlane.testing;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkThread;
import net.starlark.java.eval.StarlarkValue;

/** The assertions of {@code t}. The first that does not hold ends the test. */
class Assertions implements StarlarkValue {
  private static final String MESSAGE = "Said first when it does not hold.";
  private static final int MOST_CHARS = 2_000;
  private final TestRun testRun;

  Assertions(TestRun testRun) {
    this.testRun = testRun;
  }

  @StarlarkMethod(
      name = "equal",
      doc = "Asserts `got == want`, and names the first difference.",
      parameters = {
        @Param(name = "got", named = true),
        @Param(name = "want", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void equal(Object got, Object want, String message) throws EvalException {
    if (!got.equals(want)) {
      throw failure(
          message,
          "the values differ%s\n   got: %s\n  want: %s"
              .formatted(difference("", got, want), show(got), show(want)));
    }
  }

  @StarlarkMethod(
      name = "not_equal",
      doc = "Asserts `got != other`.",
      parameters = {
        @Param(name = "got", named = true),
        @Param(name = "other", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void notEqual(Object got, Object other, String message) throws EvalException {
    if (got.equals(other)) {
      throw failure(message, "both values are " + show(got));
    }
  }

  @StarlarkMethod(
      name = "true",
      doc = "Asserts that the value counts as true.",
      parameters = {
        @Param(name = "value", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void isTrue(Object value, String message) throws EvalException {
    if (!Starlark.truth(value)) {
      throw failure(message, "want a true value, got " + show(value));
    }
  }

  @StarlarkMethod(
      name = "false",
      doc = "Asserts that the value counts as false.",
      parameters = {
        @Param(name = "value", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void isFalse(Object value, String message) throws EvalException {
    if (Starlark.truth(value)) {
      throw failure(message, "want a false value, got " + show(value));
    }
  }

  @StarlarkMethod(
      name = "contains",
      doc = "Asserts `item in whole`.",
      parameters = {
        @Param(name = "whole", named = true),
        @Param(name = "item", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void contains(Object whole, Object item, String message) throws EvalException {
    if (!holds(whole, item)) {
      throw failure(message, show(item) + " is not in " + show(whole));
    }
  }

  @StarlarkMethod(
      name = "lacks",
      doc = "Asserts `item not in whole`.",
      parameters = {
        @Param(name = "whole", named = true),
        @Param(name = "item", named = true),
        @Param(name = "message", named = true, defaultValue = "\"\"", doc = MESSAGE)
      })
  public void lacks(Object whole, Object item, String message) throws EvalException {
    if (holds(whole, item)) {
      throw failure(message, show(item) + " is in " + show(whole));
    }
  }

  @StarlarkMethod(
      name = "fails",
      doc =
          "Asserts that a function fails when called with no arguments, and returns the error's text.",
      parameters = {
        @Param(name = "function", named = true),
        @Param(
            name = "containing",
            named = true,
            doc = "Text that the error must hold, so that a slip in the test does not pass for it.")
      },
      useStarlarkThread = true)
  public String fails(StarlarkCallable function, String containing, StarlarkThread thread)
      throws EvalException, InterruptedException {
    Object returned;
    try {
      returned = Starlark.call(thread, function, List.of(), Map.of());
    } catch (EvalException e) {
      testRun.raiseFault();
      String error = String.valueOf(e.getMessage());
      if (!error.contains(containing)) {
        throw new EvalException(
            "want an error with %s, got: %s".formatted(show(containing), error), e);
      }
      return error;
    }
    throw Starlark.errorf(
        "want an error with %s, but the function returned %s", show(containing), show(returned));
  }

  private static boolean holds(Object whole, Object item) throws EvalException {
    if (whole instanceof String text && item instanceof String part) {
      return text.contains(part);
    }
    if (whole instanceof Iterable<?> items) {
      return Iterables.contains(items, item);
    }
    throw Starlark.errorf(
        "cannot look for a value of type %s in one of type %s",
        Starlark.type(item), Starlark.type(whole));
  }

  private static String difference(String path, Object got, Object want) {
    if (got instanceof List<?> left
        && want instanceof List<?> right
        && Starlark.type(got).equals(Starlark.type(want))) {
      for (int i = 0; i < Math.min(left.size(), right.size()); i++) {
        if (!left.get(i).equals(right.get(i))) {
          return difference(path + "[" + i + "]", left.get(i), right.get(i));
        }
      }
      return at(path, "got a length of %d, want %d".formatted(left.size(), right.size()));
    }
    if (got instanceof Map<?, ?> left && want instanceof Map<?, ?> right) {
      for (Object key : Iterables.concat(right.keySet(), left.keySet())) {
        Object have = left.get(key);
        Object wanted = right.get(key);
        String inner = path + "[" + show(key) + "]";
        if (have == null || wanted == null) {
          return at(inner, have == null ? "the key is missing" : "the key is not wanted");
        }
        if (!have.equals(wanted)) {
          return difference(inner, have, wanted);
        }
      }
    }
    return path.isEmpty() ? "" : at(path, "got %s, want %s".formatted(show(got), show(want)));
  }

  private static String at(String path, String what) {
    return (path.isEmpty() ? "" : " at " + path) + ": " + what;
  }

  private static String show(Object value) {
    return Ascii.truncate(dev.starlane.lang.value.ValueText.repr(value), MOST_CHARS, "...");
  }

  private static EvalException failure(String message, String detail) {
    return new EvalException(message.isEmpty() ? detail : message + ": " + detail);
  }
}
