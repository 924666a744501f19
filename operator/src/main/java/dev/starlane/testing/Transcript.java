package dev.starlane.testing;

/** Printed lines. A loop that prints without end must not fill the heap. */
final class Transcript {
  private static final int MOST_CHARS = 4 << 20;
  private final StringBuilder text = new StringBuilder();

  void add(String line) {
    if (text.length() <= MOST_CHARS) {
      text.append(line, 0, Math.min(line.length(), MOST_CHARS)).append('\n');
      if (text.length() > MOST_CHARS) {
        text.append("(the rest of the output was dropped)\n");
      }
    }
  }

  String text() {
    return text.toString();
  }
}
