package dev.starlane.authoring.graph;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.PackageOutline;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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
        .flatMap(
            section ->
                section.work().stream()
                    .filter(item -> item.name().equals(work))
                    .map(item -> flows(new StepGraphFinder(outline), section, item, down)))
        .findFirst()
        .filter(flows -> !flows.isEmpty())
        .map(flows -> draw(flows, work));
  }

  /** The page shows no phase around the work, so a phase's rollback is drawn as the deploy's. */
  private static List<StepGraph> flows(
      StepGraphFinder finder,
      PackageOutline.Section phase,
      PackageOutline.Item item,
      boolean down) {
    if (down) {
      return Stream.ofNullable(item.down()).map(finder::from).toList();
    }
    boolean rollback = item.rollback() || (phase.rollback() && item.kind() == WorkKind.DEPLOY);
    return Stream.concat(
            Stream.of(finder.from(item.up())),
            finder.afterFailure(item.onFailure(), rollback).stream())
        .toList();
  }

  private static String draw(List<StepGraph> flows, String work) {
    Svg svg = new Svg();
    int width = 0;
    int bottom = 0;
    for (StepGraph flow : flows) {
      StepGraphPicture picture = new StepGraphPicture(flow);
      picture.draw(svg, MARGIN, bottom + MARGIN);
      width = Math.max(width, picture.width());
      bottom += picture.height() + 2 * MARGIN;
    }
    return svg.document("The steps of " + Labels.line(work), width + 2 * MARGIN, bottom);
  }
}
