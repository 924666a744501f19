package dev.starlane.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.Screen.Style;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScreenTest {
  private final StringWriter written = new StringWriter();
  private final PrintWriter out = new PrintWriter(written, true);

  @Test
  void offATerminalThereIsOnlyPlainText() {
    Screen screen = new Screen(out, out, false, false);

    screen.showLive(List.of(new Line(Style.BUSY, "live")));
    screen.print(Style.GOOD, "done");

    assertThat(written).hasToString("done\n");
  }

  @Test
  void aStepsOutputCannotSteerTheTerminalOrLeaveItsMark() {
    new Screen(out, out, true, false)
        .output("eu", "\033[2J\033]0;title\007red\033[0m\b\rshop @1 succeeded.\r");

    assertThat(written).hasToString("  eu | red\uFFFD\n  eu | shop @1 succeeded.\n");
  }

  @Test
  void liveLinesAreDrawnOnceAndErasedBeforeOtherText() {
    Screen screen = new Screen(out, out, true, false);
    List<Line> live = List.of(new Line(Style.BUSY, "one\nrow"), new Line(Style.BUSY, "two"));

    screen.showLive(live);
    screen.showLive(live);
    screen.print(Style.PLAIN, "text");

    assertThat(written).hasToString("\033[?7lone row\ntwo\n\033[?7h\r\033[2A\033[Jtext\n");
  }
}
