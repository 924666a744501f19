package dev.starlane.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.plan.Gzip;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A program that was compiled against a released {@code dev.starlane.api} must still link. */
class ReleasedClassesTest {
  /** Each public member, after the class that has it. */
  private static List<String> members(String javap) {
    List<String> members = new ArrayList<>();
    String owner = "";
    for (String line : javap.lines().toList()) {
      if (line.endsWith("{")) {
        owner = line;
      } else if (line.startsWith("  ")) {
        members.add(owner + line);
      }
    }
    return members;
  }

  @Test
  void everyReleasedMemberIsStillThere() throws IOException {
    String released =
        new String(
            Gzip.expand(
                Files.readAllBytes(
                    Repository.file("operator/src/test/resources/released/1/api.txt.gz"))),
            UTF_8);
    StringWriter now = new StringWriter();
    try (Stream<Path> files =
        Files.list(Repository.file("operator/target/classes/dev/starlane/api"))) {
      java.util.spi.ToolProvider.findFirst("javap")
          .orElseThrow()
          .run(
              new PrintWriter(now),
              new PrintWriter(now),
              Stream.concat(Stream.of("-public"), files.map(Path::toString))
                  .toArray(String[]::new));
    }

    assertThat(members(released)).hasSizeGreaterThan(1000).isSubsetOf(members(now.toString()));
  }
}
