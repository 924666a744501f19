package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive that {@code mvn package} made, unpacked outside the checkout. */
class ArchiveIT {
  @TempDir static Path temp;
  private static String version;
  private static String precompileSaid;

  @BeforeAll
  static void unpack() throws Exception {
    Matcher declared =
        java.util.regex.Pattern.compile("<version>(.+?)</version>")
            .matcher(Files.readString(Repository.file("pom.xml")));
    assertThat(declared.find()).isTrue();
    version = declared.group(1);
    unpackInto("my tools");
    Path links = Files.createDirectory(temp.resolve("links"));
    for (String name : List.of("starlane", "kubectl-starlane")) {
      Files.createSymbolicLink(
          links.resolve(name), Path.of("../my tools/starlane-" + version, "bin", name));
    }
    precompileSaid = shell("starlane precompile 2>&1");
  }

  @Test
  void itRunsAndTestsTheCanaryWithoutLoadingMicrometer() throws Exception {
    shell(
        """
        cp -R "$1" canary
        JDK_JAVA_OPTIONS=-Xlog:class+load:file=run-%p.log starlane run canary --skip-waits --approve all
        JDK_JAVA_OPTIONS=-Xlog:class+load:file=test-%p.log starlane test canary
        """,
        Repository.file("examples/canary").toAbsolutePath().toString());

    assertThat(shell("grep -l dev.starlane.controller.pass.Passes *.log"))
        .contains("run-", "test-");
    assertThat(shell("grep -l io.micrometer *.log || true")).isEmpty();
  }

  @Test
  void itStartsFromThePrecompiledClasses() throws Exception {
    unpackInto("plain");
    String starlane = "plain/starlane-" + version + "/bin/starlane";

    assertThat(shell("$1 precompile 2>&1", starlane)).doesNotContain("warning");
    assertThat(startsPrecompiled(starlane)).isTrue();
  }

  @Test
  void precompileWarnsExactlyWhenJavaLeavesItsClassesOutOfTheArchive() throws Exception {
    assertThat(precompileSaid.contains("warning: Java left Starlane's own classes out"))
        .as(precompileSaid)
        .isNotEqualTo(startsPrecompiled("starlane"));
  }

  @Test
  void itIsAKubectlPlugin() throws Exception {
    assertThat(shell("kubectl starlane --version")).isEqualTo("starlane " + version + "\n");
  }

  @Test
  void bashCompletesItsCommands() throws Exception {
    String offered =
        shell(
            """
        starlane completion bash >completion.bash
        set +e
        source completion.bash
        COMP_WORDS=(starlane rollb) COMP_CWORD=1 COMP_LINE='starlane rollb'
        _complete_starlane
        echo "${COMPREPLY[@]}"
        """);

    assertThat(offered.strip()).isEqualTo("rollback");
  }

  private static void unpackInto(String folder) throws Exception {
    Path archive = Repository.file("operator/target/starlane-" + version + ".tar.gz");
    shell("mkdir \"$2\"; tar -xzf \"$1\" -C \"$2\"", archive.toAbsolutePath().toString(), folder);
  }

  private static boolean startsPrecompiled(String starlane) throws Exception {
    String script =
        """
        JDK_JAVA_OPTIONS=-Xlog:class+load:file=loaded-$$.txt $1 --version
        grep 'dev.starlane.cli.Main source' loaded-$$.txt
        """;
    return shell(script, starlane).contains("shared objects file");
  }

  private static String shell(String script, String... arguments) throws Exception {
    List<String> words = new ArrayList<>(List.of("bash", "-ec", script, "bash"));
    words.addAll(List.of(arguments));
    ProcessBuilder command = new ProcessBuilder(words);
    command.environment().put("PATH", temp.resolve("links") + ":" + System.getenv("PATH"));
    try (Launched launched = new Launched(command, temp)) {
      Ended ended = launched.end();
      assertThat(ended.code()).as("%s%s", ended.out(), ended.err()).isZero();
      return ended.out();
    }
  }
}
