package dev.starlane.authoring.graph;

import java.util.List;

/** Draws one flow. */
final class StepGraphPicture {
  private static final int ARROW = 7;

  /** How far an edge may stray from its slot, which is less than the gap to the next one. */
  private static final int SLACK = 15;

  private final StepGraph graph;
  private final Layout layout;

  StepGraphPicture(StepGraph graph) {
    this.graph = graph;
    this.layout = new Layout(graph);
  }

  int width() {
    return layout.width();
  }

  int height() {
    return layout.height();
  }

  void draw(Svg svg, int x, int y) {
    svg.add("<g class=\"flow\" transform=\"translate(%s %s)\">\n", x, y);
    layout.routes.forEach(route -> edge(svg, route));
    for (int i = 0; i < graph.nodes().size(); i++) {
      StepGraph.Vertex node = graph.nodes().get(i);
      if (node.kind() == StepGraph.Kind.STEP) {
        svg.add("<g class=\"step\" data-function=\"%s\">", node.label());
      } else {
        svg.add("<g class=\"%s\">", node.kind().word());
      }
      box(svg, layout.nodes.get(i));
      svg.add("</g>\n");
    }
    svg.add("</g>\n");
  }

  private static void box(Svg svg, Layout.Slot slot) {
    if (slot.box != null) {
      slot.box.draw(svg, slot.x(), (int) slot.y);
    }
  }

  private static void edge(Svg svg, Layout.Route route) {
    List<Layout.Slot> slots = route.slots();
    Layout.Slot first = slots.get(0);
    Layout.Slot second = slots.get(1);
    int startX = first.x() + first.width() + 2;
    int startY = port(first, first.after, second);
    svg.add("<g class=\"edge\"><path d=\"");
    if (route.edge().from() == route.edge().to()) {
      int turn = second.x() + (second.box == null ? -4 : 4);
      int y = (int) second.y;
      svg.add(
          "M%s %sC%s %s %s %s %s %s",
          startX, startY - 5, startX + 12, startY - 8, turn, y - 18, turn, y);
      svg.add(
          "C%s %s %s %s %s %s", turn, y + 14, startX + 16, startY + 5, startX + ARROW, startY + 5);
      finish(svg, route, startX, startY + 5, -1);
      return;
    }
    Layout.Slot last = slots.get(slots.size() - 1);
    int endX = last.x() - 2;
    int endY = port(last, last.before, slots.get(slots.size() - 2));
    int x = route.back() ? Math.max(startX + ARROW, first.right) : Math.max(startX, first.right);
    int y = startY;
    svg.add("M%s %sH%s", route.back() ? startX + ARROW : startX, y, x);
    for (int i = 1; i < slots.size() - 1; i++) {
      Layout.Slot slot = slots.get(i);
      double nextY = i + 2 == slots.size() ? endY : slots.get(i + 1).y;
      boolean onTheWay =
          slot.box == null && Math.abs(slot.y - y) <= SLACK && Math.abs(slot.y - nextY) <= SLACK;
      // An empty column between two nodes holds nothing to steer around.
      if (slot.right > slot.left && !onTheWay) {
        curve(svg, x, y, slot.left, (int) slot.y);
        x = slot.right;
        y = (int) slot.y;
        svg.add("H%s", x);
      }
    }
    int stop = route.back() ? endX : endX - ARROW;
    curve(svg, x, y, Math.min(stop, last.left), endY);
    svg.add("H%s", stop);
    finish(
        svg,
        route,
        route.back() ? startX : endX,
        route.back() ? startY : endY,
        route.back() ? -1 : 1);
  }

  private static void curve(Svg svg, int fromX, int fromY, int toX, int toY) {
    int middle = (fromX + toX) / 2;
    svg.add("C%s %s %s %s %s %s", middle, fromY, middle, toY, toX, toY);
  }

  /** Ends the open path, and adds the label and the arrowhead, whose tip is at the point. */
  private static void finish(Svg svg, Layout.Route route, int x, int y, int direction) {
    svg.add("\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\"", Svg.LINE);
    svg.add(route.edge().onAbort() ? " stroke-dasharray=\"3 5\"/>" : "/>");
    svg.add("<path d=\"M%s %sl%s -4v8z\" fill=\"%s\"/>", x, y, -direction * (ARROW + 1), Svg.LINE);
    box(svg, route.slots().get(1));
    svg.add("</g>\n");
  }

  /** Spreads the edges on one side of a node, in the order of where they go. */
  private static int port(Layout.Slot node, List<Layout.Slot> side, Layout.Slot towards) {
    long above = side.stream().filter(other -> other.y < towards.y).count();
    double pitch = Math.min(12, (node.height() - 12.0) / Math.max(1, side.size() - 1));
    return (int) Math.round(node.y + ((double) above - (side.size() - 1) / 2.0) * pitch);
  }
}
