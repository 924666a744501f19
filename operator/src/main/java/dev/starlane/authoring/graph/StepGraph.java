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
    UNKNOWN;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A step's label is the name of its function. */
  record Vertex(Kind kind, String label) {}

  /** An edge that is {@code onAbort} is taken only after a wait or a gate was stopped. */
  record Edge(int from, int to, String label, boolean onAbort) {}
}
