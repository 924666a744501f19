package dev.starlane.authoring.graph;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.graph.Traverser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Places a flow in columns from left to right. Nodes take the even columns. An edge has a slot in
 * each column that it crosses, so that it passes no node, and its label is in the first of them.
 */
final class Layout {
  private static final int COLUMN_GAP = 30;
  private static final int ROW_GAP = 22;
  private static final int SWEEPS = 8;
  private static final int MOST_TURNED = 40;

  /** The room of a node, a label or a passing edge. */
  static final class Slot {
    final @Nullable Box box;
    final List<Slot> before = new ArrayList<>();
    final List<Slot> after = new ArrayList<>();
    int left;
    int right;
    double y;

    Slot(@Nullable Box box) {
      this.box = box;
    }

    int width() {
      return box == null ? 0 : box.width();
    }

    int height() {
      return box == null ? 0 : box.height();
    }

    /** The left edge of its box; {@code left} and {@code right} are those of its column. */
    int x() {
      return (left + right - width()) / 2;
    }
  }

  /** The slots go from left to right, which is against the edge when it is {@code back}. */
  record Route(StepGraph.Edge edge, List<Slot> slots, boolean back) {}

  final List<Slot> nodes = new ArrayList<>();
  final List<Route> routes = new ArrayList<>();
  private final List<List<Slot>> columns = new ArrayList<>();
  private int width;
  private int height;

  Layout(StepGraph graph) {
    int[] ranks = ranks(graph);
    for (StepGraph.Vertex node : graph.nodes()) {
      nodes.add(slot(2 * ranks[nodes.size()], Box.of(node)));
    }
    graph.edges().forEach(edge -> route(edge, ranks));
    order();
    place();
  }

  int width() {
    return width;
  }

  int height() {
    return height;
  }

  /** The longest way to each node, without the edges that close a cycle. */
  private static int[] ranks(StepGraph graph) {
    ListMultimap<Integer, Integer> next = ArrayListMultimap.create();
    graph.edges().forEach(edge -> next.put(edge.from(), edge.to()));
    int[] ranks = new int[graph.nodes().size()];
    Set<Integer> ranked = new HashSet<>();
    for (int node :
        ImmutableList.copyOf(Traverser.<Integer>forGraph(next::get).depthFirstPostOrder(0))
            .reverse()) {
      ranked.add(node);
      for (int to : next.get(node)) {
        if (!ranked.contains(to)) {
          ranks[to] = Math.max(ranks[to], ranks[node] + 1);
        }
      }
    }
    return ranks;
  }

  private Slot slot(int column, @Nullable Box box) {
    while (columns.size() <= column) {
      columns.add(new ArrayList<>());
    }
    Slot slot = new Slot(box);
    slot.y = columns.get(column).size();
    columns.get(column).add(slot);
    return slot;
  }

  private void route(StepGraph.Edge edge, int[] ranks) {
    boolean back = ranks[edge.to()] < ranks[edge.from()];
    int first = back ? edge.to() : edge.from();
    int last = back ? edge.from() : edge.to();
    List<Slot> slots = new ArrayList<>(List.of(nodes.get(first)));
    slots.add(
        slot(
            2 * ranks[first] + 1,
            edge.label().isEmpty() ? null : Box.of(Box.Look.NOTE, edge.label(), 24)));
    for (int column = 2 * ranks[first] + 2; column < 2 * ranks[last]; column++) {
      slots.add(slot(column, null));
    }
    if (first != last) {
      slots.add(nodes.get(last));
    }
    for (int i = 1; i < slots.size(); i++) {
      slots.get(i - 1).after.add(slots.get(i));
      slots.get(i).before.add(slots.get(i - 1));
    }
    routes.add(new Route(edge, slots, back));
  }

  /** Sorts each column by where its neighbours are, which undoes most crossings. */
  private void order() {
    sort();
    // A tie can hold a crossing in place, which turning one column over may undo.
    for (int turned = 0;
        turned < Math.min(columns.size(), MOST_TURNED) && crossings() > 0;
        turned++) {
      List<List<Slot>> before = columns.stream().<List<Slot>>map(ArrayList::new).toList();
      long crossings = crossings();
      Collections.reverse(columns.get(turned));
      sort();
      if (crossings() >= crossings) {
        columns.clear();
        columns.addAll(before);
        columns.forEach(Layout::number);
      }
    }
  }

  private void sort() {
    sweep(
        (column, forward) -> {
          column.forEach(slot -> slot.y = wanted(slot, forward));
          column.sort(Comparator.comparingDouble(slot -> slot.y));
          number(column);
        });
  }

  private static void number(List<Slot> column) {
    for (int i = 0; i < column.size(); i++) {
      column.get(i).y = i;
    }
  }

  private long crossings() {
    long count = 0;
    for (List<Slot> column : columns) {
      List<Slot> reached = new ArrayList<>();
      for (Slot slot : column) {
        for (Slot next : slot.after) {
          count += reached.stream().filter(other -> other.y > next.y).count();
        }
        reached.addAll(slot.after);
      }
    }
    return count;
  }

  private void place() {
    sweep(Layout::align);
    List<Slot> all = columns.stream().flatMap(List::stream).toList();
    double top = all.stream().mapToDouble(slot -> slot.y - slot.height() / 2.0).min().orElse(0);
    for (Slot slot : all) {
      slot.y = Math.rint(slot.y - top);
      height = Math.max(height, (int) slot.y + slot.height() / 2);
    }
    int left = 0;
    for (List<Slot> column : columns) {
      width = left + column.stream().mapToInt(Slot::width).max().orElse(0);
      for (Slot slot : column) {
        slot.left = left;
        slot.right = width;
      }
      left = width + COLUMN_GAP;
    }
  }

  /** Visits the columns to and fro, and last from the left. */
  private void sweep(BiConsumer<List<Slot>, Boolean> visit) {
    for (int turn = 0; turn <= SWEEPS; turn++) {
      boolean forward = turn % 2 == 0;
      (forward ? columns : Lists.reverse(columns)).forEach(column -> visit.accept(column, forward));
    }
  }

  private static double wanted(Slot slot, boolean forward) {
    return (forward ? slot.before : slot.after)
        .stream().mapToDouble(each -> each.y).average().orElse(slot.y);
  }

  /** Puts slots as near as they can be to their neighbours: those that collide move as a block. */
  private static void align(List<Slot> column, boolean forward) {
    int count = column.size();
    double[] offsets = new double[count];
    double[] sums = new double[count];
    int[] sizes = new int[count];
    int blocks = 0;
    for (int i = 0; i < count; i++) {
      offsets[i] =
          i == 0
              ? 0
              : offsets[i - 1]
                  + (column.get(i - 1).height() + column.get(i).height()) / 2.0
                  + ROW_GAP;
      sums[blocks] = wanted(column.get(i), forward) - offsets[i];
      sizes[blocks++] = 1;
      while (blocks > 1
          && sums[blocks - 2] / sizes[blocks - 2] > sums[blocks - 1] / sizes[blocks - 1]) {
        blocks--;
        sums[blocks - 1] += sums[blocks];
        sizes[blocks - 1] += sizes[blocks];
      }
    }
    int at = 0;
    for (int block = 0; block < blocks; block++) {
      for (int i = 0; i < sizes[block]; i++) {
        column.get(at).y = sums[block] / sizes[block] + offsets[at];
        at++;
      }
    }
  }
}
