package dev.starlane.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackageFolderTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "shop/release.ocu.star, shop, shop",
    "shop/package.ocu.star, shop, shop",
    "shop/web.ocu.star, shop, web",
    "shop/web.ocu.star, shop/web.ocu.star, web",
    "shop/web.star, shop/web.star, web",
    "shop/release.ocu.star, shop/., shop",
    "shop.v2/release.ocu.star, shop.v2/release.ocu.star, shop.v2"
  })
  void theReleaseIsNamedAfterItsEntryFileOrItsFolder(String file, String given, String name)
      throws IOException {
    write(file);

    PackageFolder found = PackageFolder.find(temp.resolve(given));

    assertThat(found.name()).isEqualTo(name);
    assertThat(found.entry()).isEqualTo(temp.toRealPath().resolve(file));
    assertThat(found.root()).isEqualTo(found.folder());
  }

  @Test
  void namesThatKubernetesWouldRefuseBecomeValidAndStayApart() throws IOException {
    write("My Shop/release.ocu.star", "my_shop/release.ocu.star");

    assertThat(
            Stream.of("My Shop", "my_shop")
                .map(name -> PackageFolder.find(temp.resolve(name)).name()))
        .doesNotHaveDuplicates()
        .allMatch(name -> name.matches("my-shop-[0-9a-f]+"));
  }

  @Test
  void theRootIsTheNearestFolderWithAMarker() throws IOException {
    write("repo.ocu.star", "team/repo.ocu.star", "team/apps/shop/release.ocu.star");

    PackageFolder found = PackageFolder.find(temp.resolve("team/apps/shop"));

    assertThat(found.pathOf(found.entry())).isEqualTo("apps/shop/release.ocu.star");
  }

  @Test
  void theDefaultEntryWinsAndTheMarkerIsNoEntry() throws IOException {
    write("a/release.ocu.star", "a/other.ocu.star", "b/repo.ocu.star", "b/web.ocu.star");

    assertThat(PackageFolder.find(temp.resolve("a")).entry()).hasFileName("release.ocu.star");
    assertThat(PackageFolder.find(temp.resolve("b")).entry()).hasFileName("web.ocu.star");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "absent | no such file or folder",
        "none | has no release.ocu.star",
        "two | several entry files (a.ocu.star, b.ocu.star)",
        "none/release.yaml | not a Starlark file",
        "none/repo.ocu.star | only marks the source root"
      })
  void whatIsNoPackageIsRefusedWithItsPathAndTheCause(String given, String cause)
      throws IOException {
    write("none/release.yaml", "none/repo.ocu.star", "two/a.ocu.star", "two/b.ocu.star");

    assertThatThrownBy(() -> PackageFolder.find(temp.resolve(given)))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(given + ": ", cause);
  }

  private void write(String... files) throws IOException {
    for (String file : files) {
      Files.createDirectories(temp.resolve(file).getParent());
      Files.writeString(temp.resolve(file), "");
    }
  }
}
