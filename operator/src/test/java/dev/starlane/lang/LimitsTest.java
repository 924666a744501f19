package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          [ => ]
          ( => ,)
          {1: => }
          str( => )
          - => ``
          `not ` => ``
          `lambda: ` => ``
          `0 if 0 else ` => ``
          [0, 1][ => ]
          [ => ` for x in (1,)]`
          """)
  void expressionsNestUpToTheLimitAndFarDeeperIsRefused(String opening, String closing)
      throws ScriptException {
    assertThat(nested(opening, closing, 199).load().globals()).containsOnlyKeys("x");
    assertThat(nested(opening, closing, 20_000).error().reason())
        .isEqualTo("this is nested deeper than the limit of 200 levels");
  }

  @Test
  void theNestingLimitIsExactlyTwoHundred() throws ScriptException {
    assertThat(nested("[", "]", 200).load().globals()).containsOnlyKeys("x");
    assertThat(nested("[", "]", 201).error())
        .hasMessage("main.star:1:205: this is nested deeper than the limit of 200 levels");
  }

  @ParameterizedTest
  @ValueSource(strings = {"if True:", "for x in [1]:", "def f():"})
  void blocksNestUpToTheLimit(String header) throws ScriptException {
    assertThat(new Scripts(blocks(header, 200) + "print('end')").output()).containsExactly("end");
    assertThat(new Scripts(blocks(header, 201)).error().reason()).contains("limit of 200 levels");
  }

  @ParameterizedTest
  @ValueSource(strings = {" + 'a'", " and 'a'", ".upper()", "[0]", "[:]"})
  void aLongChainRunsAndAnEndlessOneIsRefused(String link) throws ScriptException {
    int links = link.endsWith("()") ? 495 : 990;

    assertThat(new Scripts("x = 'a'" + link.repeat(links)).load().globals()).containsOnlyKeys("x");
    assertThat(new Scripts("x = 'a'" + link.repeat(20_000)).error().reason())
        .contains("limit of 1000");
  }

  @Test
  void aLongElifChainRunsAndAnEndlessOneIsRefused() throws ScriptException {
    String branch = "elif False: pass\n";

    assertThat(new Scripts("if False: pass\n" + branch.repeat(990) + "else: print(1)").output())
        .containsExactly("1");
    assertThat(new Scripts("if False: pass\n" + branch.repeat(5_000)).error().reason())
        .contains("limit of 1000");
  }

  @Test
  void callsNestTwoHundredDeepAndNoDeeper() throws ScriptException {
    assertThat(calls(200).output()).containsExactly("bottom");
    assertThat(calls(201).error())
        .hasMessage("main.star:2:11: calls are nested deeper than the limit of 200 levels");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a == b", "json.encode(a)", "a < b"})
  void aValueThatContainsItselfIsAnErrorAtItsUse(String use) {
    ScriptException error = new Scripts("a, b = [], []\na.append(a); b.append(b)\n" + use).error();

    assertThat(error.position().line()).isEqualTo(3);
    assertThat(error.reason()).containsAnyOf("contain itself", "nesting depth");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"for x in range(2000000000): pass", "[0 for x in range(2000000000) if False]"})
  void aLoopStopsAtTheStepLimit(String text) {
    Scripts script = new Scripts(text);
    script.interpreter.setStepLimit(100);

    assertThat(script.error().reason())
        .isEqualTo("stopped at the limit of 100 loop turns and calls");
  }

  @Test
  void aLoopStopsAtTheTimeLimit() {
    AtomicLong seconds = new AtomicLong();
    Scripts script = new Scripts("for x in range(2000000000): pass");
    script.interpreter.setTimeLimit(
        Duration.ofSeconds(10), () -> Instant.ofEpochSecond(seconds.getAndIncrement()));

    assertThat(script.error()).hasMessage("main.star:1:1: stopped at the time limit of 10 s");
  }

  private static Scripts nested(String opening, String closing, int depth) {
    return new Scripts("x = " + opening.repeat(depth) + "1" + closing.repeat(depth));
  }

  private static String blocks(String header, int depth) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < depth; i++) {
      text.append(" ".repeat(i)).append(header).append('\n');
    }
    return text + " ".repeat(depth) + "pass\n";
  }

  private static Scripts calls(int depth) {
    StringBuilder text = new StringBuilder("def f1(): print('bottom')\n");
    for (int i = 2; i <= depth; i++) {
      text.append("def f").append(i).append("(): f").append(i - 1).append("()\n");
    }
    return new Scripts(text + "f" + depth + "()");
  }
}
