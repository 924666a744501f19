package dev.starlane.runner.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.sdk.host.Secrets;
import java.io.ByteArrayOutputStream;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaskedOutputTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a clé-privée b       | a *** b
      cléclé-privée clé-pr | clé*** clé-pr
      <ababab> aba         | <***> aba
      clé-privée-2 privée  | *** privée
      a second line.       | a ***.
      """)
  void aSecretIsMaskedHoweverTheReadsSplitIt(String printed, String shown) {
    Secrets secrets = new Secrets();
    List.of("clé-privée\n", "abab", "privée-2", "first line\nsecond line").forEach(secrets::add);
    byte[] bytes = printed.getBytes(UTF_8);
    for (int size = 1; size <= bytes.length; size++) {
      ByteArrayOutputStream log = new ByteArrayOutputStream();
      MaskedOutput output = new MaskedOutput(secrets, log::write);
      for (int at = 0; at < bytes.length; at += size) {
        output.accept(bytes, at, Math.min(size, bytes.length - at));
      }
      output.flush();

      assertThat(log.toString(UTF_8)).as("in reads of %d", size).isEqualTo(shown);
    }
  }
}
