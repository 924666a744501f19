package dev.starlane.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellWordsTest {
  @ParameterizedTest
  @ValueSource(strings = {"1/prod,2", "", "a b", "it's", "$(exit 1)", "*", "a\nb", "\\", "~", "#"})
  void aShellReadsTheWordAsItWas(String text) throws IOException {
    String command =
        "printf '[%s]' " + ShellWords.quote(text) + " " + ShellWords.quoteIfNeeded(text);
    Process shell = new ProcessBuilder("/bin/sh", "-c", command).start();

    assertThat(shell.getInputStream()).asString(UTF_8).isEqualTo("[" + text + "][" + text + "]");
  }
}
