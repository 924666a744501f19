package dev.starlane.sdk.check;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.RefValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What reading one function found. A finding is {@code certain} when every call of the function
 * comes to it, unless it has failed earlier.
 *
 * @param refs the constant refs among the values of its dicts, by the position of their entry
 * @param onAborts where it gives a function as an {@code on_abort}
 */
record Findings(
    List<Fault> faults,
    List<Use> uses,
    List<Handover> handovers,
    Map<Position, RefValue> refs,
    List<Position> onAborts) {
  record Fault(ScriptException error, boolean certain) {}

  /** A call of another function. */
  record Use(CallSignature callee, Position at, boolean certain) {}

  /**
   * A step that is named as the next.
   *
   * @param inputs the names that it is given; null if they carry over or cannot be known
   */
  record Handover(
      Callee target,
      boolean carriesInputs,
      @Nullable Set<String> inputs,
      Map<String, RefValue> refs,
      boolean certain) {}

  Findings() {
    this(
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayList<>(),
        new HashMap<>(),
        new ArrayList<>());
  }
}
