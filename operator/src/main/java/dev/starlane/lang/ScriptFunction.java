package dev.starlane.lang;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.syntax.Variable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkThread;
import org.jspecify.annotations.Nullable;

/** A function that an author wrote, with def or lambda, and the variables that it closes over. */
@StarlarkBuiltin(name = "function", doc = "A function written in Starlark.")
public final class ScriptFunction implements StarlarkCallable {
  private final FunctionCode code;
  private final Object lowered;
  private final Activation outer;
  private final List<Object> defaults;
  private final @Nullable Annotations annotations;

  ScriptFunction(FunctionCode code, Object lowered, Activation outer, List<Object> defaults) {
    this(code, lowered, outer, defaults, null);
  }

  private ScriptFunction(
      FunctionCode code,
      Object lowered,
      Activation outer,
      List<Object> defaults,
      @Nullable Annotations annotations) {
    this.code = code;
    this.lowered = lowered;
    this.outer = outer;
    this.defaults = defaults;
    this.annotations = annotations;
  }

  ScriptFunction annotated(Annotations types) throws EvalException {
    types.checkDefaults(code, defaults);
    return new ScriptFunction(code, lowered, outer, defaults, types);
  }

  /** Empty if its author wrote none. */
  public Optional<Annotations> annotations() {
    return Optional.ofNullable(annotations);
  }

  /** Keyword arguments that came as JSON, with the records, enums and tuples that it asks for. */
  public Map<String, Object> restore(Map<String, Object> arguments) throws ScriptException {
    return annotations == null ? arguments : annotations.restore(code, arguments);
  }

  /** Empty for a built-in, and for a value that is no function. */
  public static Optional<ScriptFunction> of(@Nullable Object value) {
    return value instanceof ScriptFunction function ? Optional.of(function) : Optional.empty();
  }

  /** A lambda's name is "lambda". */
  public String name() {
    return code.name();
  }

  public String file() {
    return code.position().file();
  }

  /** Where its def or lambda keyword is. */
  public Position position() {
    return code.position();
  }

  /**
   * Whether the global called {@link #name} in {@link #file} is this function, so that another
   * process can find it again. One whose name was later bound to something else is not.
   */
  public boolean isTopLevel() {
    Variable variable = code.variable();
    return variable != null
        && variable.kind() == Variable.Kind.GLOBAL
        && equals(outer.get(variable));
  }

  /** In the order declared, *args and **kwargs included. */
  public List<Parameter> parameters() {
    return code.signature().parameters();
  }

  /** The value of a variable of its file, or of a function around it. */
  public Optional<Object> captured(Variable variable) {
    return Optional.ofNullable(outer.get(variable));
  }

  public boolean hasKwargs() {
    return code.signature().hasKwargs();
  }

  @Override
  public Object fastcall(StarlarkThread thread, Object[] positional, Object[] named)
      throws EvalException, InterruptedException {
    Object[] arguments = code.signature().bind(thread.mutability(), positional, named, defaults);
    if (annotations != null) {
      annotations.checkArguments(code, arguments);
    }
    return code.run(thread, lowered, outer, arguments, annotations);
  }

  @Override
  public String getName() {
    return name();
  }

  @Override
  public boolean isImmutable() {
    return true;
  }

  @Override
  public void repr(Printer printer) {
    printer.append(toString());
  }

  @Override
  public String toString() {
    return "<function " + name() + ">";
  }
}
