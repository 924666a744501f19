package dev.starlane.lang;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.util.ArrayList;
import java.util.List;
import net.starlark.java.syntax.Location;

/** The text of one lowered function, with the author's position for each part of it. */
final class LoweredCode {
  /**
   * Text from this line and column on, both counted from 1 within the function, came from there.
   */
  private record Mark(int line, int column, Position origin) {}

  private final String authorsName;
  private final StringBuilder text = new StringBuilder();
  private final List<Mark> marks = new ArrayList<>();
  private int line = 1;
  private int lineStart;
  private int indent;
  private int linesBefore;

  LoweredCode(String authorsName, Position position) {
    this.authorsName = authorsName;
    at(position);
  }

  LoweredCode at(Position origin) {
    marks.add(new Mark(line, text.length() - lineStart + 1, origin));
    return this;
  }

  LoweredCode write(String code) {
    text.append(code);
    return this;
  }

  LoweredCode newLine(Position origin) {
    text.append('\n');
    line++;
    lineStart = text.length();
    return at(origin).write(" ".repeat(indent));
  }

  void indent() {
    indent++;
  }

  void outdent() {
    indent--;
  }

  /** Appends this function to a file of so many lines, and returns how many it then has. */
  int appendTo(StringBuilder file, int lines) {
    linesBefore = lines;
    file.append(text).append('\n');
    return lines + line;
  }

  ScriptException.Frame frameAt(Location location) {
    int wantedLine = location.line() - linesBefore;
    int low = 0;
    int high = marks.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      Mark mark = marks.get(middle);
      if (mark.line() < wantedLine
          || (mark.line() == wantedLine && mark.column() <= location.column())) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return new ScriptException.Frame(authorsName, marks.get(low).origin());
  }
}
