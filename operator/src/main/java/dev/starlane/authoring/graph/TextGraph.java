package dev.starlane.authoring.graph;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import java.util.List;

/** Writes each step with the ways out of it, for a terminal. */
final class TextGraph {
  private TextGraph() {}

  static String of(String name, List<PackageGraph.Stage> stages) {
    StringBuilder out = new StringBuilder(name + (stages.isEmpty() ? " declares no work\n" : "\n"));
    int number = 1;
    for (PackageGraph.Stage stage : stages) {
      out.append('\n')
          .append(number++)
          .append(". ")
          .append(stage.name())
          .append(aside(stage.note()))
          .append('\n');
      if (stage.approval() != null) {
        out.append("   Gate: ").append(stage.approval()).append('\n');
      }
      if (stage.groups().isEmpty()) {
        out.append("   no work\n");
      }
      for (PackageGraph.Group group : stage.groups()) {
        out.append("   ").append(group.title(group.names())).append('\n');
        flow(out, group.shape().up(), "     ");
        if (group.shape().afterFailure() != null) {
          out.append("     on failure");
          group.shape().afterFailure().nodes().stream()
              .skip(1)
              .forEach(node -> out.append(" -> ").append(node.label()));
          out.append('\n');
        }
        if (group.shape().down() != null) {
          out.append("     to tear down:\n");
          flow(out, group.shape().down(), "       ");
        }
      }
    }
    return out.toString();
  }

  private static void flow(StringBuilder out, StepGraph graph, String indent) {
    ListMultimap<Integer, StepGraph.Edge> leaving =
        Multimaps.index(graph.edges(), StepGraph.Edge::from);
    for (int i = 0; i < graph.nodes().size(); i++) {
      StepGraph.Vertex node = graph.nodes().get(i);
      if (node.kind() != StepGraph.Kind.STEP
          || leaving.get(i).stream().allMatch(StepGraph.Edge::onAbort)) {
        continue;
      }
      out.append(indent).append(node.label()).append('\n');
      for (StepGraph.Edge edge : leaving.get(i)) {
        StepGraph.Vertex to = graph.nodes().get(edge.to());
        out.append(indent)
            .append("  -> ")
            .append(to.kind() == StepGraph.Kind.GATE ? "Gate: " : "")
            .append(to.label());
        List<StepGraph.Edge> onward =
            to.kind() == StepGraph.Kind.STEP ? List.of() : leaving.get(edge.to());
        out.append(targets(graph, onward, false, " -> ", ""))
            .append(aside(edge.label()))
            .append('\n');
        out.append(targets(graph, onward, true, indent + "     on abort -> ", " -> Aborted\n"));
      }
    }
  }

  private static String targets(
      StepGraph graph, List<StepGraph.Edge> edges, boolean onAbort, String prefix, String suffix) {
    List<String> labels =
        edges.stream()
            .filter(edge -> edge.onAbort() == onAbort)
            .map(edge -> graph.nodes().get(edge.to()).label())
            .toList();
    return labels.isEmpty() ? "" : prefix + String.join(" or ", labels) + suffix;
  }

  private static String aside(String text) {
    return text.isEmpty() ? "" : " (" + text + ")";
  }
}
