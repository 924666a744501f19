package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.starlane.lang.source.ScriptException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceTest {
  private static final String CLEAN = "def f():\n    return '''é\n界'''\nprint(f())\n";
  private static final String MARK = Character.toString(0xFEFF);

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void howAnEditorSavedAFileChangesNothing(String charset) throws ScriptException {
    for (String text :
        List.of(
            CLEAN,
            MARK + CLEAN,
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace("    ", "\t"),
            CLEAN.strip())) {
      Scripts script = new Scripts("").with("main.star", text.getBytes(Charset.forName(charset)));

      assertThat(script.output()).containsExactly("é\n界");
    }
  }

  @Test
  void aByteThatIsNotUtf8IsLocated() {
    byte[] latin1 = "x = 1\ny = 'café'".getBytes(StandardCharsets.ISO_8859_1);

    assertThat(new Scripts("").with("main.star", latin1).error())
        .hasMessage("main.star:2:9: this is not valid UTF-8; save the file as UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          x = “a” => 1:5 => smart quote
          x =\u00a01 => 1:4 => no-break space
          if 1:⏎  x = 1⏎\ty = 2 => 3:2 => mixes tabs and spaces
          if 1:⏎    x = 1⏎  y = 2 => 3:3 => matches no enclosing block
          x = 1⏎  y = 2 => 2:3 => unexpected indentation
          def f():⏎pass => 2:1 => expected an indented block
          x = [1,⏎2 => 1:5 => this "[" is never closed
          x = [1 2] => 1:8 => expected "," or "]", found a number
          x = 1) => 1:6 => expected the end of the line, found ")"
          x = "a⏎" => 1:5 => this string has no closing "
          x = "\\d" => 1:6 => invalid escape sequence \\d
          x = "\\ud800" => 1:6 => U+D800 is not a Unicode character
          x = f"{a}" => 1:5 => no f-strings
          x = 0644 => 1:5 => for octal, write 0o644
          x = 1e999 => 1:5 => too large for a float
          x = 2 ** 3 => 1:7 => no ** operator
          x = 1 < 2 < 3 => 1:11 => comparisons cannot be chained
          x = 1 is None => 1:7 => compare with == or !=
          import os => 1:1 => use load(
          len(1) = 2 => 1:1 => cannot assign to this
          len(a=1, 2) => 1:10 => a positional argument may not follow a keyword argument
          len(a=1, a=2) => 1:10 => duplicate keyword argument "a"
          def f(a, a): pass => 1:10 => duplicate parameter "a"
          def f(a=1, b): pass => 1:12 => required parameter "b" may not follow an optional one
          return 1 => 1:1 => return must be inside a function
          for x in []:⏎  def f(): break => 2:12 => break must be inside a for loop
          """)
  void textThatIsNotStarlarkGetsItsPlaceAndCause(String text, String place, String reason) {
    assertThat(new Scripts(text.replace("⏎", "\n")).error())
        .hasMessageStartingWith("main.star:" + place + ": ")
        .hasMessageContaining(reason);
  }

  @Test
  void aFileCutShortAnywhereRunsOrGetsAnErrorOfItsOwn() {
    String whole =
        """
        def f(a: int, *b, c = {"k": (1, 0x2)}, **d) -> list[int]:
            for x, y in [(1.5e3, r'\\d')]:
                if not x in b: continue
                elif y: c["k"] += (a,)
            return [lambda: z for z in c["k"][::-1] if z]  # done
        print(f(1, e = '''\\x41'''))
        """;

    for (int length = 0; length <= whole.length(); length++) {
      Throwable thrown = catchThrowable(new Scripts(whole.substring(0, length))::load);

      if (thrown != null) {
        assertThat(thrown)
            .isInstanceOfSatisfying(
                ScriptException.class,
                error -> assertThat(error.report()).startsWith("main.star:").contains("^"));
      }
    }
  }
}
