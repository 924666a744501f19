package dev.starlane.cli.terminal;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.starlane.api.State;
import java.io.PrintWriter;
import java.util.List;

/**
 * Where a command writes. Lines scroll by, and on a terminal a few live lines stay below them and
 * are drawn afresh. Everything passes through {@link Printable}.
 */
public final class Screen {
  /** How a line looks on a terminal. */
  public enum Style {
    PLAIN(""),
    HEADING("1"),
    QUIET("2"),
    GOOD("32"),
    BAD("31"),
    NOTICE("33"),
    BUSY("36");

    private final String code;

    Style(String code) {
      this.code = code;
    }

    public static Style of(State state) {
      return switch (state) {
        case SUCCEEDED -> GOOD;
        case FAILED, ABORTED -> BAD;
        case AWAITING_APPROVAL, BLOCKED, WAITING -> NOTICE;
        case RUNNING -> BUSY;
        case PENDING, SUPERSEDED -> QUIET;
      };
    }
  }

  public record Line(Style style, String text) {}

  private static final String CSI = "\033[";

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean terminal;
  private final boolean colour;
  private List<Line> live = List.of();

  public Screen(PrintWriter out, PrintWriter err, boolean terminal, boolean colour) {
    this.out = out;
    this.err = err;
    this.terminal = terminal;
    this.colour = colour;
  }

  public static Screen ofProcess(PrintWriter out, PrintWriter err) {
    boolean terminal = onTerminal() && !"dumb".equals(System.getenv("TERM"));
    return new Screen(
        out, err, terminal, terminal && Strings.isNullOrEmpty(System.getenv("NO_COLOR")));
  }

  /** Whether both standard input and standard output are a terminal. */
  @SuppressWarnings("SystemConsoleNull")
  public // Main chooses the console that is null off a terminal.
  static boolean onTerminal() {
    return System.console() != null;
  }

  public synchronized void print(Style style, String text) {
    eraseLive();
    out.println(styled(style, Printable.text(text)));
  }

  /** A step's output, with each line marked by the work that it comes from. */
  public synchronized void output(String work, String text) {
    eraseLive();
    String mark = styled(Style.QUIET, "  " + Printable.line(work) + " |");
    for (String line :
        Splitter.on('\n').split(Printable.text(CharMatcher.is('\r').trimFrom(text)))) {
      out.println(line.isEmpty() ? mark : mark + " " + line);
    }
  }

  /** Writes to standard error. */
  public synchronized void warn(String text) {
    eraseLive();
    err.println(Printable.text(text));
  }

  /** Leaves the cursor after the question. */
  synchronized void ask(String question) {
    eraseLive();
    out.print(styled(Style.HEADING, Printable.line(question)) + " ");
    out.flush();
  }

  /** Parts what follows from what went before: a terminal is cleared, and a file gets a rule. */
  public synchronized void turnPage() {
    out.print(terminal ? CSI + "H" + CSI + "2J" : "---\n");
    out.flush();
  }

  public synchronized void showLive(List<Line> lines) {
    if (!terminal || lines.equals(live)) {
      return;
    }
    // With wrapping off each line takes one row, whatever the terminal's width.
    StringBuilder frame = new StringBuilder(erasure()).append(CSI + "?7l");
    lines.forEach(
        line -> frame.append(styled(line.style(), Printable.line(line.text()))).append('\n'));
    out.print(frame.append(CSI + "?7h"));
    out.flush();
    live = lines;
  }

  private void eraseLive() {
    if (!live.isEmpty()) {
      out.print(erasure());
      out.flush();
      live = List.of();
    }
  }

  private String erasure() {
    return live.isEmpty() ? "" : "\r" + CSI + live.size() + "A" + CSI + "J";
  }

  private String styled(Style style, String text) {
    return colour && style != Style.PLAIN ? CSI + style.code + "m" + text + CSI + "0m" : text;
  }
}
