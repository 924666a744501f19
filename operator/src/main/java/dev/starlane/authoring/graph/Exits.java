package dev.starlane.authoring.graph;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.syntax.Expression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The built-ins that end a step, as a graph sees them. */
final class Exits {
  private static final Map<String, List<String>> PARAMETERS =
      Map.of(
          "done", List.of("outputs", "tags", "annotation"),
          "abort", List.of("message"),
          "handoff", List.of("fn", "annotation"),
          "next", List.of("fn", "annotation"),
          "wait", List.of("fn", "delay", "memo", "on_abort", "annotation"),
          "approval", List.of("fn", "annotation", "memo", "approvers", "timeout", "on_abort"));

  private Exits() {}

  /** The result of a built-in, whose arguments are keyed by name or by position. */
  static Set<Value> call(String builtin, Map<String, Set<Value>> arguments, Expression.Call call) {
    List<String> parameters = PARAMETERS.get(builtin);
    if (parameters == null) {
      return switch (builtin) {
        case "fail" -> Set.of();
        case "print" -> Set.of(Value.Known.NONE);
        case "struct" -> {
          Value.Table table = new Value.Table();
          table.entries.putAll(arguments);
          table.open = Reader.spreads(call);
          yield Set.of(table);
        }
        default -> Value.unknown(call);
      };
    }
    Map<String, Set<Value>> named = new HashMap<>(arguments);
    for (int i = 0; i < parameters.size(); i++) {
      Set<Value> given = arguments.get(Integer.toString(i));
      if (given != null) {
        named.put(parameters.get(i), given);
      }
    }
    Set<Value> next = named.getOrDefault("fn", Value.unknown(call));
    Set<Value> onAbort = named.getOrDefault("on_abort", Set.of());
    String annotation = shown(named, builtin.equals("abort") ? "message" : "annotation");
    Position place = call.site();
    return Set.of(
        switch (builtin) {
          case "done" ->
              new Value.Exit(Flow.Kind.DONE, annotation, "Done", Set.of(), Set.of(), place);
          case "abort" ->
              new Value.Exit(Flow.Kind.ABORTED, annotation, "Aborted", Set.of(), Set.of(), place);
          case "wait" ->
              new Value.Exit(
                  Flow.Kind.WAIT,
                  annotation,
                  ("Wait " + shown(named, "delay")).strip(),
                  next,
                  onAbort,
                  place);
          case "approval" ->
              new Value.Exit(Flow.Kind.GATE, "", gate(annotation, named), next, onAbort, place);
          default -> new Value.Exit(Flow.Kind.STEP, annotation, "", next, Set.of(), place);
        });
  }

  private static String gate(String annotation, Map<String, Set<Value>> named) {
    List<String> terms = new ArrayList<>();
    String approvers = shown(named, "approvers");
    if (!approvers.isEmpty() && !approvers.equals("1")) {
      terms.add(approvers + " approvers");
    }
    String timeout = shown(named, "timeout");
    if (!timeout.isEmpty()) {
      terms.add("within " + timeout);
    }
    return (annotation.isEmpty() ? "Approval" : annotation)
        + (terms.isEmpty() ? "" : " (" + String.join(", ", terms) + ")");
  }

  private static String shown(Map<String, Set<Value>> named, String parameter) {
    Set<Value> values = new LinkedHashSet<>(named.getOrDefault(parameter, Set.of()));
    values.remove(Value.Known.NONE);
    return Value.shown(values);
  }
}
