package dev.starlane.sdk.value;

import dev.starlane.lang.source.Position;
import dev.starlane.sdk.link.PhaseOrder;
import java.util.List;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.Printer;
import org.jspecify.annotations.Nullable;

/** What {@code phase} returns. */
@StarlarkBuiltin(name = "phase", doc = "Work that runs in parallel, after the phase before it.")
public record PhaseValue(
    String name,
    List<WorkValue> work,
    @Nullable String approval,
    @Nullable Integer maxParallel,
    boolean rollback,
    Shorthand shorthand,
    Position position)
    implements Declaration {

  /**
   * The first generation's arguments, which {@link PhaseOrder} spells out as phases and work.
   *
   * @param environments absent when not given, which differs from an empty list: only a package
   *     that gives it has an implicit build
   */
  public record Shorthand(
      @Nullable List<EnvironmentValue> environments,
      List<String> dependsOn,
      @Nullable Callee pre,
      @Nullable Callee post) {
    public static final Shorthand NONE = new Shorthand(null, List.of(), null, null);

    public boolean declaresWork() {
      return (environments != null && !environments.isEmpty()) || pre != null || post != null;
    }
  }

  public static PhaseValue around(String name, WorkValue work) {
    return new PhaseValue(name, List.of(work), null, null, false, Shorthand.NONE, work.position());
  }

  @Override
  public void repr(Printer printer) {
    printer.append("<phase ").repr(name).append(">");
  }
}
