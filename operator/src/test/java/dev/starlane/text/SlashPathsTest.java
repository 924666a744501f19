package dev.starlane.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlashPathsTest {
  @ParameterizedTest
  @CsvSource({
    "a//b/./c/, a/b/c, a/b/c",
    "/a/../b, b, b",
    "a/.., '', ''",
    "../a, , a",
    "a/../../a/b, , a/b",
    "a/..b, a/..b, a/..b"
  })
  void aPathHasOneSpellingAndOnlyAFileSystemStopsAtItsRoot(
      String path, String inside, String normal) {
    assertThat(SlashPaths.inside(path)).isEqualTo(Optional.ofNullable(inside));
    assertThat(SlashPaths.normalize(path)).isEqualTo(normal);
  }

  @Test
  void aFolderListsItsOwnEntriesOnceAndNotThoseOfALongerName() {
    SortedMap<String, Integer> files =
        new TreeMap<>(Map.of("a/b/c", 1, "a/b/d", 2, "a/e", 3, "ab/f", 4));

    assertThat(SlashPaths.namesIn(files, "a")).containsExactly("b", "e");
    assertThat(SlashPaths.namesIn(files, "")).containsExactly("a", "ab");
  }
}
