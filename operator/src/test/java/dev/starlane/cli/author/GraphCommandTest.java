package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.api.Keys;
import dev.starlane.cli.Ended;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraphCommandTest {
  private static final String CANARY = Repository.file("examples/canary").toString();

  private static Ended graph(String... arguments) {
    return Ended.of(Stream.concat(Stream.of("graph"), Stream.of(arguments)).toList());
  }

  @Test
  void theCanaryIsDrawnWithItsInputs() {
    assertThat(graph(CANARY, "--input", "check_interval=9s").expect(0).out())
        .contains(
            """
        3. canary
           deploy: canary
             start_canary
               -> Soak 9s -> check_canary
             check_canary
               -> Aborted (the canary was sick at check {check} of 6)
               -> Soak 9s -> check_canary
               -> Done
             on failure -> revert

        4. production (all roll back on failure)
           Gate: The canary is healthy. Release to production?
           deploy × 4: prod1, prod2, prod3, prod4
        """);
  }

  @Test
  void thePictureInTheDocsIsCurrent() throws IOException {
    assertThat(Files.readString(Repository.file("docs/images/canary.svg")))
        .as("run: starlane graph examples/canary --format svg > docs/images/canary.svg")
        .isEqualTo(graph(CANARY, "--format", "svg").expect(0).out());
  }

  @Test
  void loadedFilesAndEnvironmentManifestsAreRead(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("eu.yaml"),
        "apiVersion: %s%s\nkind: Environment\nmetadata: {name: eu}\n"
            .formatted(Keys.PREFIX, Keys.VERSION));
    Files.writeString(
        folder.resolve("lib.star"),
        """
        def _verify(): pass
        def _bake(delay): return wait("_verify", delay)
        lib = struct(bake = _bake)
        """);
    Files.writeString(
        folder.resolve("release.ocu.star"),
        """
        load("./lib.star", steps = "lib")
        def up(): return steps.bake("2h")
        phase("all", work = [deploy(each, up) for each in environments()])
        """);
    assertThat(graph(folder.toString()).expect(0).out())
        .contains("deploy: eu\n", "-> Wait 2h -> _verify\n");
  }

  @Test
  void badInputExitsWithTwoAndDrawsNothing(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("release.ocu.star"), "call(missing, 'a')\n");
    Ended broken = graph(folder.toString()).expect(2);
    assertThat(broken.err()).startsWith("release.ocu.star:1:6: ");
    assertThat(broken.out()).isEmpty();
    assertThat(graph(CANARY, "--format", "png").expect(2).err())
        .contains("text, mermaid, dot or svg");
  }
}
