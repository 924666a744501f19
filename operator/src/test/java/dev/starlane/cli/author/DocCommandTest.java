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

class DocCommandTest {
  @TempDir Path folder;
  private final StringWriter err = new StringWriter();

  private int doc(String... args) {
    return Main.execute(
        new PrintWriter(new StringWriter()),
        new PrintWriter(err, true),
        Stream.concat(Stream.of("doc"), Stream.of(args)).toArray(String[]::new));
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  @Test
  void aDeadReferenceFailsOnlyAStrictRun() throws IOException {
    String page = file("guide.md", "{obj}`nothing`");
    assertThat(doc(page, "--format=html", "--out=" + folder)).isZero();
    assertThat(err.toString()).startsWith("guide.md:1: warning: dead reference");
    assertThat(folder.resolve("index.html")).content().contains("guide.html");
    assertThat(doc(page, "--format=html", "--out=" + folder, "--strict")).isEqualTo(2);
  }

  @Test
  void anInputIsNeverOverwritten() throws IOException {
    assertThat(doc(file("guide.md", "<b>mine</b>"), "--out=" + folder)).isEqualTo(2);
    assertThat(folder.resolve("guide.md")).hasContent("<b>mine</b>");
  }

  @Test
  void aSyntaxErrorHasItsPlaceAndNothingIsWritten() throws IOException {
    assertThat(doc(file("good.star", "a = 1"), file("bad.star", "a = = 1"), "--out=" + folder))
        .isEqualTo(2);
    assertThat(err.toString()).startsWith("bad.star:1:5:");
    assertThat(folder.resolve("good.md")).doesNotExist();
  }
}
