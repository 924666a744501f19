package dev.starlane.lang.source;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A fault in an author's Starlark, in the author's own terms. */
public final class ScriptException extends Exception {
  private static final long serialVersionUID = 1;
  private static final int EXCERPT_WIDTH = 160;
  private static final int FRAMES_AT_EACH_END = 15;

  /** A function that was running, and where in it. */
  public record Frame(String function, Position position) {
    /** The function of a frame at the top level of a file. */
    public static final String TOP_LEVEL = "<toplevel>";
  }

  private final transient Position position;
  private final String reason;
  private final transient List<Frame> traceback;

  public ScriptException(Position position, String reason) {
    this(position, reason, List.of(), null);
  }

  public ScriptException(
      Position position, String reason, List<Frame> traceback, @Nullable Throwable cause) {
    super(position + ": " + reason, cause);
    this.position = position;
    this.reason = reason;
    this.traceback = List.copyOf(traceback);
  }

  /** {@code file:line:column: reason}. */
  @Override
  public String getMessage() {
    return position + ": " + reason;
  }

  public Position position() {
    return position;
  }

  /** The message without its position. */
  public String reason() {
    return reason;
  }

  /** The calls and loads that led here, outermost first. */
  public List<Frame> traceback() {
    return traceback;
  }

  /** The message, the source line with a caret, and the traceback. Has no final newline. */
  public String report() {
    return appendContext(new StringBuilder(headline()), true);
  }

  /** The same, with the file of the message under another name. */
  public String report(String shownFile) {
    return new ScriptException(new Position(shownFile, position.line(), position.column()), reason)
            .headline()
        + appendContext(new StringBuilder(), true);
  }

  /** The message as a report begins with it: safe for a terminal. */
  public String headline() {
    StringBuilder out = new StringBuilder();
    getMessage().codePoints().map(ScriptException::printable).forEach(out::appendCodePoint);
    return out.toString();
  }

  /** What follows the message in a report, with the faulty line shown once. Starts a new line. */
  public String context() {
    return appendContext(new StringBuilder(), false);
  }

  private String appendContext(StringBuilder out, boolean repeatLine) {
    position.sourceLine().ifPresent(line -> appendExcerpt(out, line));
    if (traceback.isEmpty() || traceback.equals(List.of(new Frame(Frame.TOP_LEVEL, position)))) {
      return out.toString();
    }
    out.append("\nTraceback (most recent call last):");
    int omitted = traceback.size() - 2 * FRAMES_AT_EACH_END;
    for (int i = 0; i < traceback.size(); i++) {
      if (i < FRAMES_AT_EACH_END || i >= FRAMES_AT_EACH_END + omitted) {
        Frame frame = traceback.get(i);
        appendFrame(out, frame, repeatLine || !frame.position().equals(position));
      } else if (i == FRAMES_AT_EACH_END) {
        out.append("\n  ... ").append(omitted).append(" more");
      }
    }
    return out.toString();
  }

  private static void appendFrame(StringBuilder out, Frame frame, boolean quote) {
    out.append("\n  ").append(frame.position()).append(": in ").append(frame.function());
    frame
        .position()
        .sourceLine()
        .filter(line -> quote)
        .ifPresent(
            line -> {
              out.append("\n    ");
              line.strip()
                  .codePoints()
                  .limit(EXCERPT_WIDTH)
                  .map(ScriptException::printable)
                  .forEach(out::appendCodePoint);
            });
  }

  private void appendExcerpt(StringBuilder out, String line) {
    int before = position.column() - 1;
    int skipped = before < EXCERPT_WIDTH ? 0 : before - EXCERPT_WIDTH / 2;
    int[] shown =
        line.codePoints()
            .skip(skipped)
            .limit(EXCERPT_WIDTH)
            .map(ScriptException::printable)
            .toArray();
    out.append("\n  ").append(new String(shown, 0, shown.length)).append("\n  ");
    for (int i = 0; i < before - skipped; i++) {
      out.append(i < shown.length && shown[i] == '\t' ? '\t' : ' ');
    }
    out.append('^');
  }

  /** Keeps a file from sending control sequences to the reader's terminal. */
  private static int printable(int codePoint) {
    boolean layout = codePoint == '\t' || codePoint == '\n';
    return !layout && Character.isISOControl(codePoint) ? '?' : codePoint;
  }
}
