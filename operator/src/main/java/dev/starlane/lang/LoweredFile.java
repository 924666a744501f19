package dev.starlane.lang;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Scope;
import dev.starlane.lang.syntax.Variable;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import net.starlark.java.eval.StarlarkThread;

/**
 * A file in the form the evaluator accepts: a flat list of defs, one for the top level and one for
 * each def or lambda, each taking an {@link Activation} called {@code e}. None of the author's text
 * is in it. Variables are fields of {@code e}; literals, built-ins and {@link Hooks} are constants.
 */
final class LoweredFile {
  private static final String TOP_LEVEL = "f0";

  private final String path;
  private final Map<String, LoweredCode> functions = new LinkedHashMap<>();
  private final Map<String, Object> constants = new HashMap<>();
  private final IdentityHashMap<Object, String> constantNames = new IdentityHashMap<>();
  private final Map<String, Variable> fields = new HashMap<>();
  private final IdentityHashMap<Variable, String> fieldNames = new IdentityHashMap<>();

  LoweredFile(String path) {
    this.path = path;
  }

  /** Returns the function's lowered name. The first one added is the top level. */
  String add(LoweredCode function) {
    String name = "f" + functions.size();
    functions.put(name, function.write("def " + name + "(e):"));
    return name;
  }

  String constant(Object value) {
    String name = constantNames.get(value);
    if (name == null) {
      name = "k" + constants.size();
      constants.put(name, value);
      constantNames.put(value, name);
    }
    return name;
  }

  String variable(Variable variable) {
    String name = fieldNames.get(variable);
    if (name == null) {
      name = "v" + fields.size();
      fields.put(name, variable);
      fieldNames.put(variable, name);
    }
    return "e." + name;
  }

  Activation activate(Scope topLevel) {
    return new Activation(fields, topLevel);
  }

  /** Returns the function that runs the top level. */
  Object compile() throws InterruptedException {
    StringBuilder text = new StringBuilder();
    int lines = 0;
    for (LoweredCode function : functions.values()) {
      lines = function.appendTo(text, lines);
    }
    return Evaluator.define(path, text.toString(), constants, TOP_LEVEL);
  }

  ScriptException.Frame frameAt(StarlarkThread.CallStackEntry entry) {
    return requireNonNull(functions.get(entry.name)).frameAt(entry.location);
  }
}
