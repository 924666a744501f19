package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.cli.Ended;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackCommandTest {
  @TempDir Path root;
  private Path folder;
  private Path file;

  @BeforeEach
  void writeAPackage() throws IOException {
    folder = Files.createDirectory(root.resolve("shop"));
    file = folder.resolve("release.yaml");
    Files.writeString(folder.resolve("release.ocu.star"), "phase(\"a\")\n");
  }

  @Test
  void everyExamplesManifestIsFresh() throws IOException {
    try (Stream<Path> files = Files.walk(Repository.file("examples"))) {
      assertThat(
              files
                  .filter(path -> path.endsWith("release.yaml"))
                  // Beside a kustomization, the ConfigMap is generated and there is no copy to go
                  // stale.
                  .filter(path -> !Files.exists(path.resolveSibling("kustomization.yaml"))))
          .hasSizeGreaterThan(1)
          .allSatisfy(
              path ->
                  assertThat(
                          Ended.of(
                                  List.of(
                                      "pack", "" + path.getParent(), "-f", "" + path, "--check"))
                              .code())
                      .as("run: starlane pack %s -f %s", path.getParent(), path)
                      .isZero());
    }
  }

  @Test
  void theCanaryAppliesToAnyNamespaceAndCanBeHurried() {
    assertThat(Repository.file("examples/canary/release.yaml"))
        .content()
        .contains("\n    check_interval: 5m\n")
        .doesNotContain("namespace:");
  }

  @Test
  void theSameFilesGiveTheSameBytesWhateverWasPackedBesideThem() throws IOException {
    String first = pack().expect(0).out();
    assertThat(first).contains("immutable: true\ndata:\n  release.ocu.star: |\n    phase(\"a\")\n");

    Files.writeString(file, "");
    assertThat(pack().out()).isEqualTo(first);
    pack("-f", "" + file).expect(0);
    pack("-f", "" + folder.resolve("staging/other.yml"), "-n", "staging").expect(0);
    pack("-f", "" + file).expect(0);

    assertThat(file).content().isEqualTo(first);
    assertThat(pack().out()).isEqualTo(first);
  }

  @Test
  void whatPeopleWroteIsKeptAndTheOldSourceIsNot() throws IOException {
    String other = "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: settings}\n";
    String settings =
        """
          # Who deploys.
          steps: {serviceAccountName: deployer}
          alerts:
            secretName: alerts # from the vault
          inputs:
            replicas: 3
        """;
    Files.writeString(
        file,
        other
            + "---\napiVersion: starlane.dev/v1alpha1\nkind: Release\nmetadata:\n  name: web\nspec:\n"
            + settings);
    pack("-f", "" + file, "--revision", "1.10", "--input", "on=no", "-n", "team").expect(0);
    pack("-f", "" + file, "--check").expect(0);
    Files.writeString(folder.resolve("release.ocu.star"), "phase(\"b\")\n");

    assertThat(pack("-f", "" + file, "--check").expect(1).err()).contains("is stale");
    assertThat(file).content().contains("phase(\"a\")");
    assertThat(pack("-f", "" + file).expect(0).err()).contains("starts no release");

    assertThat(file)
        .content()
        .contains(
            other,
            settings + "    \"on\": \"no\"\n",
            "revision: \"1.10\"",
            "phase(\"b\")",
            "name: web-")
        .contains("  namespace: team\n  labels:", "  name: web\n  namespace: team\n")
        .doesNotContain("phase(\"a\")");
    pack("-f", "" + file, "--revision", "").expect(0);
    assertThat(file).content().doesNotContain("revision");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "kind: Service | this holds 0",
        "a: b: c | release.yaml:1:5: ",
        "{apiVersion: starlane.dev/v1alpha1, kind: Release, spec: 3} | release.yaml:1: the Release's spec must be a mapping"
      })
  void aFileThatCannotBeUpdatedIsLeftAlone(String text, String message) throws IOException {
    Files.writeString(file, text);

    assertThat(pack("-f", "" + file).expect(2).err()).contains(message);
    assertThat(file).hasContent(text);
  }

  @ParameterizedTest
  @CsvSource({
    "--check, needs the --file",
    "--input==1, needs a name",
    "-n=Team, lower-case",
    "-f=., regular file"
  })
  void badOptionsAreNamed(String option, String message) {
    assertThat(pack(option).expect(2).err()).contains(message);
  }

  @Test
  void aLargeSourceCanBePackedAgainAndAsksForAServerSideApply() throws IOException {
    Files.writeString(folder.resolve("large.txt"), "some line\n".repeat(60_000));

    assertThat(pack("-f", "" + file).expect(0).err()).contains("--server-side");
    pack("-f", "" + file, "--check").expect(0);
  }

  private Ended pack(String... options) {
    return Ended.of(Stream.concat(Stream.of("pack", "" + folder), Stream.of(options)).toList());
  }
}
