package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.cli.Main;
import dev.starlane.plan.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
  private final StringWriter out = new StringWriter();

  private int check(String... arguments) {
    PrintWriter writer = new PrintWriter(out);
    return Main.execute(
        writer,
        writer,
        Stream.concat(Stream.of("check"), Stream.of(arguments)).toArray(String[]::new));
  }

  @Test
  void printsTheLineWithACaretAndExitsWithTwo(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("release.ocu.star"), "def f():\n    host.shel(\"make\")\n");
    assertThat(check(folder.toString())).isEqualTo(2);
    assertThat(out.toString())
        .isEqualTo(
            """
        release.ocu.star:2:10: host has no function "shel". Did you mean "shell"?
              host.shel("make")
                   ^

        %s: 1 error
        """
                .formatted(folder));
  }

  @Test
  void jsonCoversEveryPackageAndInputsReachThePlan() {
    assertThat(
            check(
                "no-such-folder",
                "../examples/canary",
                "--input",
                "check_interval=soon",
                "-o",
                "json"))
        .isEqualTo(2);
    JsonNode results = Json.tree(out.toString());
    assertThat(results.at("/0/errors/0/message").asText()).contains("no-such-folder");
    assertThat(results.at("/1/errors/0/message").asText()).contains("delay", "soon");
    assertThat(results.at("/1/errors/0/line").asInt()).isPositive();
  }

  @Test
  void aWarningIsPrintedAndListedApartAndThePackageStillPasses(@TempDir Path folder)
      throws IOException {
    Files.writeString(
        folder.resolve("release.ocu.star"),
        """
        def up(): return wait(end, "1m", on_abort = end)
        def end(): pass
        deploy(environment("prod"), up)
        """);

    assertThat(check(folder.toString())).isZero();
    assertThat(out.toString())
        .startsWith(
            "release.ocu.star:3:1: warning: this deploy has an on_abort (release.ocu.star:1:34)")
        .contains("Add on_failure =")
        .endsWith(folder + ": ok, 1 warning\n");

    out.getBuffer().setLength(0);
    assertThat(check(folder.toString(), "../examples/canary", "-o", "json")).isZero();
    JsonNode results = Json.tree(out.toString());
    assertThat(results.at("/0/ok").asBoolean()).isTrue();
    assertThat(results.at("/0/errors")).hasToString("[]");
    assertThat(results.at("/0/warnings/0").fieldNames())
        .toIterable()
        .containsExactly("file", "line", "column", "message", "report");
    assertThat(results.at("/0/warnings/0/message").asText()).startsWith("this deploy has");
    assertThat(results.at("/1/warnings")).hasToString("[]");
  }
}
