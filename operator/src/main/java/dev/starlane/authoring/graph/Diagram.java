package dev.starlane.authoring.graph;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Nodes in nested clusters, for the formats that another program lays out. Ids are made up. */
final class Diagram {
  private record Shape(String id, StepGraph.Vertex node) {}

  private record Cluster(String id, String title, List<Shape> shapes, List<Cluster> inner) {}

  private record Arrow(String from, String to, String label, boolean dashed) {}

  private final List<Cluster> phases = new ArrayList<>();
  private final List<Arrow> arrows = new ArrayList<>();

  /** From a phase's gate to the clusters of its work. */
  private final Map<Cluster, String> gated = new LinkedHashMap<>();

  private Diagram() {}

  static Diagram of(List<PackageGraph.Stage> stages) {
    Diagram diagram = new Diagram();
    stages.forEach(diagram::add);
    return diagram;
  }

  private void add(PackageGraph.Stage stage) {
    String id = "p" + phases.size();
    List<Shape> own = new ArrayList<>();
    if (stage.approval() != null) {
      own.add(new Shape(id + "gate", new StepGraph.Vertex(StepGraph.Kind.GATE, stage.approval())));
    } else if (stage.groups().isEmpty()) {
      own.add(new Shape(id + "none", new StepGraph.Vertex(StepGraph.Kind.DONE, "No work")));
    }
    List<Cluster> inner = new ArrayList<>();
    for (PackageGraph.Group group : stage.groups()) {
      Cluster up =
          cluster(id + "w" + inner.size(), group.title(group.someNames()), group.shape().up());
      inner.add(up);
      own.forEach(gate -> gated.put(up, gate.id()));
      if (group.shape().afterFailure() != null) {
        inner.add(
            cluster(
                id + "w" + inner.size(),
                "on failure: " + String.join(", ", group.someNames()),
                group.shape().afterFailure()));
      }
      if (group.shape().down() != null) {
        inner.add(
            cluster(
                id + "w" + inner.size(),
                "to tear down: " + String.join(", ", group.someNames()),
                group.shape().down()));
      }
    }
    phases.add(
        new Cluster(
            id,
            stage.name() + (stage.note().isEmpty() ? "" : " (" + stage.note() + ")"),
            own,
            inner));
  }

  private Cluster cluster(String id, String title, StepGraph graph) {
    List<Shape> shapes = new ArrayList<>();
    graph.nodes().forEach(node -> shapes.add(new Shape(id + "n" + shapes.size(), node)));
    graph
        .edges()
        .forEach(
            edge ->
                arrows.add(
                    new Arrow(
                        id + "n" + edge.from(),
                        id + "n" + edge.to(),
                        edge.label(),
                        edge.onAbort())));
    return new Cluster(id, title, shapes, List.of());
  }

  String mermaid() {
    StringBuilder out = new StringBuilder("flowchart TB\n");
    phases.forEach(phase -> mermaid(out, phase, "  "));
    for (Arrow arrow : arrows) {
      String label = arrow.label().isBlank() ? "" : "|" + mermaidText(arrow.label()) + "|";
      out.append(
          "  %s %s%s %s\n"
              .formatted(arrow.from(), arrow.dashed() ? "-.->" : "-->", label, arrow.to()));
    }
    gated.forEach((work, gate) -> out.append("  %s --> %s\n".formatted(gate, work.id())));
    for (int i = 1; i < phases.size(); i++) {
      out.append("  %s ==> %s\n".formatted(phases.get(i - 1).id(), phases.get(i).id()));
    }
    for (StepGraph.Kind kind : StepGraph.Kind.values()) {
      Box.Look look = Box.Look.valueOf(kind.name());
      out.append(
          "  classDef %s fill:%s,color:%s,stroke:%s\n"
              .formatted(kind.word(), look.fill, look.ink, Svg.LINE));
    }
    return out.toString();
  }

  private static void mermaid(StringBuilder out, Cluster cluster, String indent) {
    out.append(
        "%ssubgraph %s[%s]\n%s  direction LR\n"
            .formatted(indent, cluster.id(), mermaidText(cluster.title()), indent));
    for (Shape shape : cluster.shapes()) {
      String text = mermaidText(shape.node().label());
      String outlined =
          switch (shape.node().kind()) {
            case STEP, UNKNOWN -> "(" + text + ")";
            case GATE -> "{{" + text + "}}";
            case WAIT, DONE, ABORTED, FAILED, ROLLBACK -> "([" + text + "])";
          };
      out.append(
          "%s  %s%s:::%s\n".formatted(indent, shape.id(), outlined, shape.node().kind().word()));
    }
    cluster.inner().forEach(inner -> mermaid(out, inner, indent + "  "));
    out.append(indent).append("end\n");
  }

  /** Mermaid reads HTML, Markdown, icons and directives even in quotes, but no entity code. */
  private static String mermaidText(String text) {
    StringBuilder out = new StringBuilder("\"");
    int[] characters = text.codePoints().toArray();
    for (int i = 0; i < characters.length; i++) {
      int character = characters[i];
      boolean inWord = character == '_' && i > 0 && Character.isLetterOrDigit(characters[i - 1]);
      if (inWord
          || character > 127
          || Character.isLetterOrDigit(character)
          || " ,.?/".indexOf(character) >= 0) {
        out.appendCodePoint(character);
      } else {
        out.append('#').append(character).append(';');
      }
    }
    // Its lexer takes any line with "direction TB" in it for a statement.
    return out.append('"').toString().replace("direction", "#100;irection");
  }

  String dot(String name) {
    StringBuilder out = new StringBuilder("digraph " + dotText(name) + " {\n");
    out.append(
        "  graph [rankdir=LR, compound=true, style=rounded, fontname=Helvetica, color=\""
            + Svg.LINE
            + "\"]\n");
    out.append("  node [shape=box, style=\"rounded,filled\", penwidth=0, fontname=Helvetica]\n");
    out.append("  edge [fontname=Helvetica, fontsize=11, color=\"" + Svg.LINE + "\"]\n");
    phases.forEach(phase -> dot(out, phase, "  "));
    for (Arrow arrow : arrows) {
      out.append(
          "  %s -> %s [label=%s%s]\n"
              .formatted(
                  arrow.from(),
                  arrow.to(),
                  dotText(arrow.label()),
                  arrow.dashed() ? ", style=dashed" : ""));
    }
    gated.forEach((work, gate) -> out.append("  %s -> %s\n".formatted(gate, first(work))));
    for (int i = 1; i < phases.size(); i++) {
      Cluster from = phases.get(i - 1);
      Cluster to = phases.get(i);
      // Graphviz joins clusters only by way of nodes inside them.
      List<Shape> shapes = (from.inner().isEmpty() ? from : from.inner().get(0)).shapes();
      out.append(
          "  %s -> %s [ltail=cluster_%s, lhead=cluster_%s, penwidth=2, minlen=2]\n"
              .formatted(shapes.get(shapes.size() - 1).id(), first(to), from.id(), to.id()));
    }
    return out.append("}\n").toString();
  }

  private static void dot(StringBuilder out, Cluster cluster, String indent) {
    out.append(
        "%ssubgraph cluster_%s {\n%s  label=%s\n"
            .formatted(indent, cluster.id(), indent, dotText(cluster.title())));
    for (Shape shape : cluster.shapes()) {
      Box.Look look = Box.Look.valueOf(shape.node().kind().name());
      out.append(
          "%s  %s [label=%s, fillcolor=\"%s\", fontcolor=\"%s\"]\n"
              .formatted(indent, shape.id(), dotText(shape.node().label()), look.fill, look.ink));
    }
    cluster.inner().forEach(inner -> dot(out, inner, indent + "  "));
    out.append(indent).append("}\n");
  }

  private static String first(Cluster cluster) {
    return cluster.shapes().isEmpty()
        ? first(cluster.inner().get(0))
        : cluster.shapes().get(0).id();
  }

  /** In a label, Graphviz expands backslash sequences and entities. */
  private static String dotText(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;") + '"';
  }
}
