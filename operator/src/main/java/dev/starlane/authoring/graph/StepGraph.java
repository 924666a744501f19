package dev.starlane.authoring.graph;

import java.util.List;
import java.util.Locale;

/** The ways that a chain can go. It starts at the first node; edges name nodes by index. */
record StepGraph(List<Vertex> nodes, List<Edge> edges) {
  enum Kind {
    STEP,
    WAIT,
    GATE,
    DONE,
    ABORTED,
    FAILED,
    ROLLBACK,
    UNKNOWN;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A step's label is the name of its function. */
  record Vertex(Kind kind, String label) {}

  /** An edge that is {@code onAbort} is taken only when the chain does not succeed. */
  record Edge(int from, int to, String label, boolean onAbort) {}
}
