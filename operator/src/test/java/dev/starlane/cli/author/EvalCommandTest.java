package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvalCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int eval(Path... files) {
    String[] args =
        Stream.concat(Stream.of("eval"), Stream.of(files).map(Path::toString))
            .toArray(String[]::new);
    return Main.execute(new PrintWriter(out, true), new PrintWriter(err, true), args);
  }

  @Test
  void eachFileIsFreshAndAnErrorDoesNotStopTheNext(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("lib.star"), "word = 'é😀'");
    Path first = Files.writeString(folder.resolve("a.star"), "x = 1\nprint(x)");
    Path second = Files.writeString(folder.resolve("b.star"), "print(x)");
    Path third =
        Files.writeString(folder.resolve("c.star"), "load('./lib.star', 'word')\nprint(word)");

    assertThat(eval(first, second, third)).isEqualTo(1);
    assertThat(out.toString().lines()).containsExactly("1", "é😀");
    assertThat(err.toString()).startsWith(second + ":1:7: ");
  }

  @Test
  void aMissingFileIsNamed(@TempDir Path folder) throws IOException {
    Path good = Files.writeString(folder.resolve("a.star"), "print(1)");
    Path missing = folder.resolve("b.star");

    assertThat(eval(good)).isZero();
    assertThat(eval(missing, good)).isEqualTo(2);
    assertThat(out.toString().lines()).containsExactly("1", "1");
    assertThat(err.toString())
        .isEqualTo(missing + ":1:1: cannot read the file: it does not exist\n");
  }
}
