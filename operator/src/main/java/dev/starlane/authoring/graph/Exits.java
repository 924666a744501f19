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
  static final Map<String, List<String>> PARAMETERS =
      Map.of(
          "done", List.of("outputs", "tags", "annotation"),
          "abort", List.of("message"),
          "handoff", List.of("fn", "annotation"),
          "next", List.of("fn", "annotation"),
          "wait", List.of("fn", "delay", "memo", "on_abort", "annotation"),
          "approval", List.of("fn", "annotation", "memo", "approvers", "timeout", "on_abort"));

  private Exits() {}

  /** The result of a built-in, whose arguments are keyed by name or by position. */
  static Set<PossibleValue> call(
      String builtin, Map<String, Set<PossibleValue>> arguments, Expression.Call call) {
    List<String> parameters = PARAMETERS.get(builtin);
    if (parameters == null) {
      return switch (builtin) {
        case "fail" -> Set.of();
        case "print" -> Set.of(PossibleValue.Known.NONE);
        case "struct" -> {
          PossibleValue.Table table = new PossibleValue.Table();
          table.entries.putAll(arguments);
          table.open = StepReader.spreads(call);
          yield Set.of(table);
        }
        default -> PossibleValue.unknown(call);
      };
    }
    Map<String, Set<PossibleValue>> named = new HashMap<>(arguments);
    for (int i = 0; i < parameters.size(); i++) {
      Set<PossibleValue> given = arguments.get(Integer.toString(i));
      if (given != null) {
        named.put(parameters.get(i), given);
      }
    }
    Set<PossibleValue> next = named.getOrDefault("fn", PossibleValue.unknown(call));
    Set<PossibleValue> onAbort = named.getOrDefault("on_abort", Set.of());
    String annotation = shown(named, builtin.equals("abort") ? "message" : "annotation");
    Position place = call.site();
    return Set.of(
        switch (builtin) {
          case "done" ->
              new PossibleValue.Exit(
                  StepGraph.Kind.DONE, annotation, "Done", Set.of(), Set.of(), place);
          case "abort" ->
              new PossibleValue.Exit(
                  StepGraph.Kind.ABORTED, annotation, "Aborted", Set.of(), Set.of(), place);
          case "wait" ->
              new PossibleValue.Exit(
                  StepGraph.Kind.WAIT,
                  annotation,
                  (waitWord(named) + " " + shown(named, "delay")).strip(),
                  next,
                  onAbort,
                  place);
          case "approval" ->
              new PossibleValue.Exit(
                  StepGraph.Kind.GATE, "", gate(annotation, named), next, onAbort, place);
          case "handoff", "next" ->
              new PossibleValue.Exit(StepGraph.Kind.STEP, annotation, "", next, Set.of(), place);
          default -> throw new IllegalStateException("no graph can show " + builtin + "()");
        });
  }

  private static String waitWord(Map<String, Set<PossibleValue>> named) {
    Set<PossibleValue> soak = named.getOrDefault("soak", Set.of());
    if (!Lookups.mayBe(true, soak)) {
      return "Wait";
    }
    return Lookups.mayBe(false, soak) ? "Wait or soak" : "Soak";
  }

  private static String gate(String annotation, Map<String, Set<PossibleValue>> named) {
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

  private static String shown(Map<String, Set<PossibleValue>> named, String parameter) {
    Set<PossibleValue> values = new LinkedHashSet<>(named.getOrDefault(parameter, Set.of()));
    values.remove(PossibleValue.Known.NONE);
    return PossibleValue.shown(values);
  }
}
