package dev.starlane.authoring.graph;

import dev.starlane.lang.ScriptFunction;
import dev.starlane.sdk.PackageOutline;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Follows a chain from its first function to every step that it may reach. */
final class StepGraphFinder {
  private final PackageOutline outline;
  private final StepReader reader;
  private final Map<ScriptFunction, Set<PossibleValue>> results = new HashMap<>();
  private final Map<ScriptFunction, StepGraph> flows = new HashMap<>();

  StepGraphFinder(PackageOutline outline) {
    this.outline = outline;
    this.reader = new StepReader(outline);
  }

  StepGraph from(ScriptFunction first) {
    return flows.computeIfAbsent(first, function -> new Walk().from(function));
  }

  /** What follows when the work does not succeed, in a straight line. Empty if nothing does. */
  Optional<StepGraph> afterFailure(@Nullable ScriptFunction onFailure, boolean rollback) {
    List<StepGraph.Vertex> nodes = new ArrayList<>();
    nodes.add(new StepGraph.Vertex(StepGraph.Kind.FAILED, "On failure"));
    if (onFailure != null) {
      nodes.add(new StepGraph.Vertex(StepGraph.Kind.STEP, label(onFailure.name())));
    }
    if (rollback) {
      nodes.add(new StepGraph.Vertex(StepGraph.Kind.ROLLBACK, "Roll back"));
    }
    List<StepGraph.Edge> edges =
        IntStream.range(1, nodes.size())
            .mapToObj(to -> new StepGraph.Edge(to - 1, to, "", true))
            .toList();
    return edges.isEmpty()
        ? Optional.empty()
        : Optional.of(new StepGraph(List.copyOf(nodes), edges));
  }

  String label(String text) {
    return Labels.line(outline.mask(text));
  }

  /** One flow in the making. What has the same key is one node. */
  private final class Walk {
    private final Map<Object, Integer> indexes = new HashMap<>();
    private final List<StepGraph.Vertex> nodes = new ArrayList<>();
    private final Set<StepGraph.Edge> edges = new LinkedHashSet<>();
    private final Deque<ScriptFunction> unread = new ArrayDeque<>();

    StepGraph from(ScriptFunction first) {
      step(first, first.name());
      while (!unread.isEmpty()) {
        ScriptFunction function = unread.remove();
        int from = Objects.requireNonNull(indexes.get(function));
        Set<PossibleValue> returned = results.computeIfAbsent(function, reader::results);
        if (returned.isEmpty()) {
          edge(from, end(StepGraph.Kind.FAILED, "Failed"), "", false);
        }
        returned.forEach(result -> follow(from, result));
      }
      return new StepGraph(List.copyOf(nodes), List.copyOf(edges));
    }

    private void follow(int from, PossibleValue result) {
      if (result instanceof PossibleValue.Exit exit) {
        switch (exit.kind()) {
          case STEP ->
              exit.next().forEach(next -> edge(from, target(next, exit), exit.annotation(), false));
          case WAIT, GATE -> pause(from, exit);
          case DONE, ABORTED, FAILED, ROLLBACK, UNKNOWN ->
              edge(from, end(exit.kind(), exit.label()), exit.annotation(), false);
        }
      } else if (result.equals(PossibleValue.Known.NONE)) {
        edge(from, end(StepGraph.Kind.DONE, "Done"), "", false);
      } else {
        edge(
            from,
            result instanceof PossibleValue.Unknown
                ? unknown(result)
                : end(StepGraph.Kind.FAILED, "Failed"),
            "",
            false);
      }
    }

    private void pause(int from, PossibleValue.Exit exit) {
      int pause =
          node(
              List.of(exit.kind(), exit.label(), exit.next(), exit.onAbort()),
              exit.kind(),
              exit.label());
      edge(from, pause, exit.annotation(), false);
      exit.next().forEach(next -> edge(pause, target(next, exit), "", false));
      for (PossibleValue handler : exit.onAbort()) {
        if (!handler.equals(PossibleValue.Known.NONE)) {
          // It is the last step whatever it returns, so it is not the node of an ordinary step.
          int last =
              function(handler, exit)
                  .flatMap(
                      function ->
                          outline
                              .stepName(function)
                              .map(name -> node(List.of(function), StepGraph.Kind.STEP, name)))
                  .orElseGet(() -> unknown(handler));
          edge(pause, last, "on abort", true);
          edge(last, end(StepGraph.Kind.ABORTED, "Aborted"), "", true);
        }
      }
    }

    private int target(PossibleValue next, PossibleValue.Exit exit) {
      return function(next, exit)
          .flatMap(function -> outline.stepName(function).map(name -> step(function, name)))
          .orElseGet(() -> unknown(next));
    }

    private Optional<ScriptFunction> function(PossibleValue value, PossibleValue.Exit exit) {
      if (value instanceof PossibleValue.Known known) {
        return known.value() instanceof String name
            ? outline.function(name, exit.place())
            : ScriptFunction.of(known.value());
      }
      return Optional.empty();
    }

    private int step(ScriptFunction function, String name) {
      if (!indexes.containsKey(function)) {
        unread.add(function);
      }
      return node(function, StepGraph.Kind.STEP, name);
    }

    private int unknown(PossibleValue value) {
      return end(
          StepGraph.Kind.UNKNOWN,
          "Unknown: "
              + (value instanceof PossibleValue.Unknown unknown
                  ? unknown.source()
                  : value.shown()));
    }

    private int end(StepGraph.Kind kind, String label) {
      return node(List.of(kind, label), kind, label);
    }

    private int node(Object key, StepGraph.Kind kind, String text) {
      return indexes.computeIfAbsent(
          key,
          unused -> {
            nodes.add(new StepGraph.Vertex(kind, label(text)));
            return nodes.size() - 1;
          });
    }

    private void edge(int from, int to, String text, boolean onAbort) {
      edges.add(new StepGraph.Edge(from, to, label(text), onAbort));
    }
  }
}
