package dev.starlane.authoring.graph;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.PackageOutline;
import java.util.Optional;

/** Draws the steps of one work item, for a page. */
public final class WorkGraph {
  private static final int MARGIN = 10;

  private WorkGraph() {}

  /**
   * A standalone SVG with no script and no CSS, in which each step is a {@code <g class="step"
   * data-function="NAME">}. Evaluates the snapshot's top level in this process.
   *
   * @param down whether to draw a deploy's tear-down
   * @return empty if the snapshot does not evaluate, or has no such chain
   */
  public static Optional<String> svg(Snapshot snapshot, String phase, String work, boolean down) {
    PackageOutline outline;
    try {
      outline = new PackageOutline(snapshot);
    } catch (ScriptException e) {
      return Optional.empty();
    }
    return outline.phases().stream()
        .filter(section -> section.name().equals(phase))
        .flatMap(section -> section.work().stream())
        .filter(item -> item.name().equals(work))
        .findFirst()
        .map(item -> down ? item.down() : item.up())
        .map(first -> draw(new StepGraphFinder(outline).from(first), work));
  }

  private static String draw(StepGraph graph, String work) {
    StepGraphPicture picture = new StepGraphPicture(graph);
    Svg svg = new Svg();
    picture.draw(svg, MARGIN, MARGIN);
    return svg.document(
        "The steps of " + Labels.line(work),
        picture.width() + 2 * MARGIN,
        picture.height() + 2 * MARGIN);
  }
}
