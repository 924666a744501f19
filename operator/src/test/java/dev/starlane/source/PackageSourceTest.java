package dev.starlane.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cli.Ended;
import dev.starlane.plan.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every command takes the same files, and the same root, as a package's source. */
class PackageSourceTest {
  private static final String LISTS_ITS_FILES =
      """
      def up():
          return done({"key": "private output"})
      call(up, " ".join(read_dir(".")))
      """;

  @TempDir Path temp;

  @Test
  void aStateFolderAndAPackedFileAreSourceForNoCommand() throws IOException {
    String shop = write("shop/release.ocu.star", LISTS_ITS_FILES).getParent().toString();
    write("shop/a_test.star", "def test_it(t): t.equal(list(t.plan()), ['release.ocu.star'])");
    String packed = starlane(0, "pack", shop).out();
    String graph = starlane(0, "graph", shop).out();
    starlane(0, "run", shop, "--state", shop + "/deep/state");

    starlane(0, "pack", shop, "-f", shop + "/shop.yml");

    assertThat(Path.of(shop, "shop.yml"))
        .content()
        .isEqualTo(packed)
        .doesNotContain(SourceExclusions.STATE_FILE);
    assertThat(starlane(0, "graph", shop).out()).isEqualTo(graph);
    starlane(0, "test", shop);
    assertThat(starlane(0, "run", shop, "--state", shop + "/deep/state").err())
        .contains("Nothing has changed");
  }

  @Test
  void aPackedFileDoesNotCountTowardsTheLimit() throws IOException {
    String shop = write("shop/release.ocu.star", "").getParent().toString();
    write("shop/data.txt", "data\n".repeat(Limits.SOURCE_BYTES / 8));

    starlane(0, "pack", shop, "-f", shop + "/release.yaml");

    starlane(0, "check", shop);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aPackedFileIsKnownAsWindowsSavesIt(String charset) throws IOException {
    Path shop = write("shop/release.ocu.star", "").getParent();
    String packed = starlane(0, "pack", shop.toString()).out();

    Files.write(
        shop.resolve("release.yaml"), ("\uFEFF" + packed.replace("\n", "\r\n")).getBytes(charset));

    assertThat(read(shop).source().files()).containsOnlyKeys("release.ocu.star");
  }

  @Test
  void anEnvironmentThatIsKeptInAPackedFileStillHoldsItsRules() throws IOException {
    Path shop = write("shop/release.ocu.star", "").getParent();
    write(
        "shop/release.yaml",
        starlane(0, "pack", shop.toString()).out()
            + "---\n{apiVersion: starlane.dev/v1alpha1, kind: Environment, metadata: {name: eu}, spec: {requiredApprovals: 2}}");

    assertThat(read(shop).environments())
        .extracting(it -> it.spec().requiredApprovals())
        .containsExactly(2);
  }

  @Test
  void aStateThatWasNeverSavedIsLeftOutAndLookalikesAreNot() throws IOException {
    Path shop = write("shop/release.ocu.star", "").getParent();
    for (String file :
        List.of(
            "killed/lock", "killed/logs/1", "own/lock", "own/logs/1", "own/notes", "empty.yaml")) {
      write("shop/" + file, "");
    }
    write("shop/eks/cluster.json", "{\"format\": 1, \"name\": \"prod\"}");

    assertThat(read(shop).source().files())
        .containsOnlyKeys(
            "release.ocu.star",
            "own/lock",
            "own/logs/1",
            "own/notes",
            "empty.yaml",
            "eks/cluster.json");
  }

  @Test
  void evalAndDocLoadFromTheRootOfTheFilesPackage() throws IOException {
    write("shop/release.ocu.star", "load('./lib/a.star', 'size')");
    write("shop/sizes.star", "def small():\n  \"The least.\"");
    String file =
        write("shop/lib/a.star", "load('//sizes.star', 'small')\nsize = small").toString();

    starlane(0, "check", temp.resolve("shop").toString());
    starlane(0, "eval", file);
    assertThat(starlane(0, "doc", "--strict", file).out()).contains("//lib/a.star", "The least.");
  }

  /** The tests' working folder holds {@code target}, so this file lies under it. */
  @Test
  void theWorkingFolderIsNoRoot(@TempDir(factory = InTarget.class) Path folder) throws IOException {
    Files.writeString(folder.resolve("b.star"), "b = 1");
    String file =
        Files.writeString(folder.resolve("a.star"), "load('//b.star', 'b')\na = b").toString();

    starlane(0, "check", file);
    starlane(0, "eval", file);
    starlane(0, "doc", "--strict", file);
  }

  @Test
  void looseFilesThatAreDocumentedTogetherShareARoot() throws IOException {
    Path site = temp.resolve("site");

    starlane(
        0,
        "doc",
        write("a/x.star", "").toString(),
        write("b/x.star", "").toString(),
        "--out",
        site.toString());

    assertThat(site.resolve("a/x.md")).content().contains("//a/x.star");
    assertThat(site.resolve("b/x.md")).exists();
  }

  @Test
  void packagesThatAreDocumentedTogetherKeepTheirOwnRootsAndTheirPagesApart() throws IOException {
    Path site = temp.resolve("site");
    write("a/lib.star", "def up():\n  \"Of package a.\"");
    String one = write("a/release.ocu.star", "load('//lib.star', 'up')\ninstall = up").toString();
    String other = write("b/release.ocu.star", "").toString();

    starlane(0, "doc", "--strict", one, other, "--out", site.toString());

    assertThat(site.resolve("a/release.ocu.md")).content().contains("Of package a.");
    assertThat(site.resolve("b/release.ocu.md")).exists();
  }

  static final class InTarget implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext context)
        throws IOException {
      return Files.createTempDirectory(Path.of("target").toAbsolutePath(), "source");
    }
  }

  private static PackageSource read(Path folder) {
    return PackageSource.read(PackageFolder.find(folder), List.of());
  }

  private static Ended starlane(int code, String... words) {
    return Ended.of(List.of(words)).expect(code);
  }

  private Path write(String path, String text) throws IOException {
    Path file = temp.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }
}
