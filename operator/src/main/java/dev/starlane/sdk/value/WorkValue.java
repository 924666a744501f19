package dev.starlane.sdk.value;

import dev.starlane.lang.source.Position;
import dev.starlane.plan.WorkKind;
import java.time.Duration;
import java.util.Map;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Printer;
import org.jspecify.annotations.Nullable;

/**
 * What {@code call} and {@code deploy} return.
 *
 * @param environment absent for a call
 */
@StarlarkBuiltin(name = "work", doc = "A call or a deploy, to put in a phase.")
public record WorkValue(
    String name,
    @Nullable EnvironmentValue environment,
    Callee function,
    @Nullable Callee down,
    String annotation,
    Map<String, InputValue> inputs,
    Settings settings)
    implements Declaration {

  /** How each of its steps runs, and what follows when it does not succeed. */
  public record Settings(
      @Nullable String runner,
      @Nullable Duration timeout,
      int retries,
      @Nullable Callee onFailure,
      boolean rollback) {
    public static final Settings DEFAULT = new Settings(null, null, 0, null, false);
  }

  public static WorkValue plainCall(String name, Callee function) {
    return new WorkValue(name, null, function, null, "", Map.of(), Settings.DEFAULT);
  }

  public WorkKind kind() {
    return environment == null ? WorkKind.CALL : WorkKind.DEPLOY;
  }

  public Position position() {
    return function.position();
  }

  /** Like {@code call "build"}. */
  public String description() {
    return (environment == null ? "call " : "deploy ") + AuthorText.quote(name);
  }

  @Override
  public void repr(Printer printer) {
    printer.append("<" + description() + ">");
  }
}
