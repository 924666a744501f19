package dev.starlane.authoring.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Draws the phases from top to bottom along one line, each with a card for each of its flows. */
final class PackagePicture {
  private static final int MARGIN = 16;
  private static final int SPINE = MARGIN + 14;
  private static final int CARD = SPINE + 22;
  private static final int PADDING = 16;
  private static final int GAP = 6;
  private static final int LEAST_WIDTH = 420;

  /** Where small flows line up, beside the names of their work. */
  private static final int BESIDE = 360;

  private final Svg svg = new Svg();
  private final Map<StepGraph, StepGraphPicture> pictures = new HashMap<>();
  private int right = CARD + LEAST_WIDTH;
  private int y = MARGIN;

  private PackagePicture() {}

  static String of(String name, List<PackageGraph.Stage> stages) {
    PackagePicture picture = new PackagePicture();
    stages.forEach(picture::measure);
    if (stages.isEmpty()) {
      picture.row(List.of(Box.of(Box.Look.NOTE, name + " declares no work", 50)), MARGIN);
    }
    for (int i = 0; i < stages.size(); i++) {
      picture.stage(stages.get(i), i + 1 == stages.size());
    }
    return picture.svg.document(
        "The phases and steps of " + name, picture.right + MARGIN, picture.y + MARGIN);
  }

  private void measure(PackageGraph.Stage stage) {
    heading(stage).forEach(box -> right = Math.max(right, MARGIN + box.width()));
    if (stage.approval() != null) {
      right = Math.max(right, MARGIN + gate(stage.approval()).width());
    }
    for (PackageGraph.Group group : stage.groups()) {
      names(group).forEach(box -> right = Math.max(right, CARD + box.width() + 2 * PADDING));
      Stream.of(group.shape().up(), group.shape().afterFailure(), group.shape().down())
          .filter(Objects::nonNull)
          .forEach(graph -> right = Math.max(right, CARD + picture(graph).width() + 2 * PADDING));
    }
  }

  private void stage(PackageGraph.Stage stage, boolean last) {
    svg.add("<g class=\"phase\">\n");
    if (stage.approval() != null) {
      row(List.of(gate(stage.approval())), MARGIN);
      spine(y, y + 26, true);
      y += 26;
    }
    row(heading(stage), MARGIN);
    int top = y;
    int joint = y;
    for (PackageGraph.Group group : stage.groups()) {
      y += 10;
      joint = y + PADDING + 12;
      svg.add(
          "<path d=\"M%s %sq0 10 10 10H%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>\n",
          SPINE, joint - 10, CARD - 1, Svg.LINE);
      card(group);
    }
    if (!last) {
      y += stage.groups().isEmpty() ? 26 : 18;
      spine(top, y, true);
    } else if (joint > top) {
      spine(top, joint - 10, false);
    }
    svg.add("</g>\n");
  }

  private void card(PackageGraph.Group group) {
    int top = y;
    int place = svg.mark();
    y += PADDING;
    List<Box> names = names(group);
    StepGraphPicture up = picture(group.shape().up());
    int namesEnd =
        CARD + PADDING + names.stream().mapToInt(box -> box.width() + GAP).sum() + PADDING;
    int latest = right - PADDING - up.width();
    row(names, CARD + PADDING);
    if (namesEnd <= latest
        && group.shape().down() == null
        && group.shape().afterFailure() == null) {
      up.draw(svg, Math.max(namesEnd, Math.min(CARD + BESIDE, latest)), top + PADDING - GAP);
      y = Math.max(y, top + PADDING - 2 * GAP + up.height());
    } else {
      flow(group.shape().up());
    }
    if (group.shape().afterFailure() != null) {
      flow(group.shape().afterFailure());
    }
    if (group.shape().down() != null) {
      y += PADDING;
      row(List.of(Box.of(Box.Look.NOTE, "to tear down", 50)), CARD + PADDING);
      flow(group.shape().down());
    }
    y += PADDING;
    svg.insert(
        place,
        "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"10\" fill=\"%s\" fill-opacity=\".07\" stroke=\"%s\" stroke-opacity=\".4\"/>\n",
        CARD,
        top,
        right - CARD,
        y - top,
        Svg.LINE,
        Svg.LINE);
  }

  private void flow(StepGraph graph) {
    y += 14;
    picture(graph).draw(svg, CARD + PADDING, y);
    y += picture(graph).height();
  }

  /** Boxes side by side, on as many lines as they need. */
  private void row(List<Box> boxes, int left) {
    int height = boxes.stream().mapToInt(Box::height).max().orElse(0);
    int x = left;
    for (Box box : boxes) {
      if (x > left && x + box.width() > right - PADDING) {
        x = left;
        y += height + GAP;
      }
      svg.add("<g>");
      box.draw(svg, x, y + height / 2);
      svg.add("</g>\n");
      x += box.width() + GAP;
    }
    y += height;
  }

  private void spine(int from, int to, boolean arrow) {
    svg.add(
        "<path d=\"M%s %sV%s\" stroke=\"%s\" stroke-width=\"2\"/>",
        SPINE, from + 1, arrow ? to - 10 : to, Svg.LINE);
    if (arrow) {
      svg.add("<path d=\"M%s %sl-5 -9h10z\" fill=\"%s\"/>\n", SPINE, to - 2, Svg.LINE);
    }
  }

  private StepGraphPicture picture(StepGraph graph) {
    return pictures.computeIfAbsent(graph, StepGraphPicture::new);
  }

  private static Box gate(String approval) {
    return Box.of(Box.Look.GATE, approval, 70);
  }

  private static List<Box> heading(PackageGraph.Stage stage) {
    Box name = Box.of(Box.Look.PHASE, stage.name(), 50);
    String note = stage.groups().isEmpty() ? "no work" : stage.note();
    return note.isEmpty() ? List.of(name) : List.of(name, Box.of(Box.Look.NOTE, note, 50));
  }

  private static List<Box> names(PackageGraph.Group group) {
    List<Box> boxes = new ArrayList<>(List.of(Box.of(Box.Look.NOTE, group.verb(), 50)));
    group.someNames().forEach(name -> boxes.add(Box.of(Box.Look.WORK, name, 50)));
    if (!group.shape().annotation().isEmpty()) {
      boxes.add(Box.of(Box.Look.NOTE, group.shape().annotation(), 60));
    }
    return boxes;
  }
}
