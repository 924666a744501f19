package dev.starlane.sdk.link;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which work of one phase waits for which. Work is known by its index in the phase. */
final class Dependencies {
  private final List<BitSet> direct = new ArrayList<>();
  private final List<BitSet> reachable = new ArrayList<>();

  /** {@code reader} needs an output of {@code source}. */
  record Edge(int reader, int source) {}

  Dependencies(int size, List<Edge> edges) {
    for (int i = 0; i < size; i++) {
      direct.add(new BitSet());
    }
    edges.forEach(edge -> direct.get(edge.reader()).set(edge.source()));
    direct.forEach(row -> reachable.add((BitSet) row.clone()));
    for (int via = 0; via < size; via++) {
      if (direct.get(via).isEmpty()) {
        continue;
      }
      for (BitSet row : reachable) {
        if (row.get(via)) {
          row.or(reachable.get(via));
        }
      }
    }
  }

  boolean isInCycle(Edge edge) {
    return reachable.get(edge.source()).get(edge.reader());
  }

  /** The shortest cycle through an edge that is in one, from its reader back to its reader. */
  List<Integer> cycle(Edge edge) {
    Map<Integer, Integer> reachedFrom = new HashMap<>(Map.of(edge.source(), edge.reader()));
    Deque<Integer> queue = new ArrayDeque<>(List.of(edge.source()));
    while (!reachedFrom.containsKey(edge.reader())) {
      int work = queue.remove();
      direct.get(work).stream()
          .filter(next -> reachedFrom.putIfAbsent(next, work) == null)
          .forEach(queue::add);
    }
    Deque<Integer> cycle = new ArrayDeque<>(List.of(edge.reader()));
    do {
      cycle.addFirst(requireNonNull(reachedFrom.get(cycle.getFirst())));
    } while (cycle.getFirst() != edge.reader());
    return List.copyOf(cycle);
  }
}
