package dev.starlane.authoring.graph;

import java.util.List;

/** A rounded shape with text in it, measured without a font so that it is the same everywhere. */
record Box(Look look, String text, List<String> lines) {
  /** Every shape is opaque, so that its text reads the same on a light and on a dark page. */
  enum Look {
    STEP("#3558d4", "#ffffff", 13, 10, 8, ""),
    WAIT("#fbd87f", "#4a3500", 13, 8, 17, "M0-6a6 6 0 1 0 .01 0M0-3V0l2.5 1.5"),
    GATE("#7a45c9", "#ffffff", 13, 8, 17, "M0-6a2.7 2.7 0 1 0 .01 0M-5.5 6a5.5 4.5 0 0 1 11 0"),
    DONE("#1c7f47", "#ffffff", 13, 7, 16, "M-5 0l3.5 3.5L5-4"),
    ABORTED("#c5363c", "#ffffff", 13, 7, 16, "M-4-4l8 8M4-4l-8 8"),
    FAILED("#c5363c", "#ffffff", 13, 7, 16, "M0-5v6M0 5v.1"),
    ROLLBACK("#a8500f", "#ffffff", 13, 7, 16, "M-2-6l-3.5 3L-2 0M-5.5-3H1a4 4 0 0 1 0 8h-4"),
    UNKNOWN("#eceff4", "#2f3846", 13, 8, 8, "M-3-3a3 3 0 1 1 3 3v2M0 5.5v.1"),
    NOTE("#eceff4", "#2f3846", 11, 4, 5, ""),
    WORK("#dde5fb", "#1f3175", 12, 4, 5, ""),
    PHASE("#4b5668", "#ffffff", 14, 6, 7, "");

    final String fill;
    final String ink;
    final int size;
    final int padding;
    final int radius;
    final String icon;

    Look(String fill, String ink, int size, int padding, int radius, String icon) {
      this.fill = fill;
      this.ink = ink;
      this.size = size;
      this.padding = padding;
      this.radius = radius;
      this.icon = icon;
    }
  }

  private static final int ICON = 18;

  static Box of(Look look, String text, int columns) {
    return new Box(look, text, Labels.wrap(text, columns));
  }

  static Box of(StepGraph.Vertex node) {
    return of(
        Look.valueOf(node.kind().name()),
        node.label(),
        node.kind() == StepGraph.Kind.STEP ? 40 : 26);
  }

  int width() {
    double ems =
        lines.stream()
            .mapToDouble(line -> line.codePoints().mapToDouble(this::ems).sum())
            .max()
            .orElse(0);
    return (int) Math.ceil(ems * look.size) + 2 * (look.padding + 5) + iconWidth();
  }

  int height() {
    return lines.size() * leading() + 2 * look.padding;
  }

  /** Draws it with its left edge at {@code x} and its middle at {@code y}. */
  void draw(Svg svg, int x, int y) {
    if (!String.join(" ", lines).equals(text)) {
      svg.add("<title>%s</title>", text);
    }
    svg.add(
        "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"%s\" fill=\"%s\"",
        x, y - height() / 2, width(), height(), Math.min(look.radius, height() / 2), look.fill);
    svg.add(
        look == Look.UNKNOWN
            ? " stroke=\"" + Svg.LINE + "\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>"
            : "/>");
    if (!look.icon.isEmpty()) {
      svg.add(
          "<path transform=\"translate(%s %s)\" d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.6\"/>",
          x + look.padding + 11, y, look.icon, look.ink);
    }
    int baseline = y - (lines.size() - 1) * leading() / 2 + look.size * 3 / 8;
    for (String line : lines) {
      svg.add(
          "<text x=\"%s\" y=\"%s\" text-anchor=\"middle\" font-size=\"%s\" fill=\"%s\"",
          x + (width() + iconWidth()) / 2, baseline, look.size, look.ink);
      svg.add(
          look == Look.STEP
              ? " font-family=\"ui-monospace, Menlo, Consolas, monospace\""
              : look == Look.PHASE ? " font-weight=\"600\"" : "");
      svg.add(">%s</text>", line);
      baseline += leading();
    }
  }

  private int iconWidth() {
    return look.icon.isEmpty() ? 0 : ICON;
  }

  private int leading() {
    return (look.size + 4) / 2 * 2;
  }

  /** At least as wide as the common sans-serif fonts make it. */
  private double ems(int character) {
    if (character >= 0x2E80) {
      return 1.1;
    }
    if (look == Look.STEP) {
      return 0.61;
    }
    double plain =
        " .,:;'|!()fijlrtI-".indexOf(character) >= 0
            ? 0.35
            : "mwMW@%".indexOf(character) >= 0
                ? 0.95
                : Character.isUpperCase(character) ? 0.72 : 0.61;
    return look == Look.PHASE ? plain * 1.13 : plain;
  }
}
