package dev.starlane.local;

import static dev.starlane.local.ScriptedCluster.FOREVER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.api.Reasons;
import dev.starlane.local.disk.ClusterException;
import io.fabric8.kubernetes.api.model.Pod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateFolderTest {
  @TempDir Path state;

  /** A command that starts a step in the given state folder, and runs until its input ends. */
  static final class Command {
    private Command() {}

    public static void main(String[] args) throws IOException {
      try (ScriptedCluster node = new ScriptedCluster(Path.of(args[0]), 1)) {
        node.launch(node.job("slow", FOREVER));
        ProcessHandle process = node.awaitProcess("slow");
        ScriptedCluster.soon()
            .until(() -> Files.readString(Path.of(args[0], "cluster.json")).contains("process://"));
        System.out.println(process.pid());
        System.in.readAllBytes();
      }
    }
  }

  @Test
  void objectsAndLogsOutliveACommandAndOnlyUnstartedPodsRunInTheNext() {
    Pod finished;
    try (ScriptedCluster first = new ScriptedCluster(state, 1)) {
      first.launch(first.job("done", "echo kept"));
      first.awaitIdle();
      finished = first.pod("done").get();
      first.launch(first.job("slow", FOREVER));
      first.awaitProcess("slow");
      first.launch(first.job("queued", "echo ran"));
    }

    try (ScriptedCluster second = new ScriptedCluster(state, 1)) {
      second.awaitIdle();
      assertThat(second.lines).containsExactly("queued: ran");
      assertThat(second.pod("done").get()).isEqualTo(finished);
      assertThat(second.pod("done").getLog()).isEqualTo("kept\n");
      second.assertEnded("slow", Reasons.STEP_LOST, "command that ran it ended");
      assertThat(version(second.pod("queued").get())).isGreaterThan(version(finished));
    }
  }

  @Test
  void aCommandHoldsTheFolderAndItsStepIsLostWhenItDies() throws IOException {
    Process command =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + Files.createDirectory(state.resolve("tmp")),
                "-cp",
                System.getProperty("java.class.path"),
                Command.class.getName(),
                state.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    ProcessHandle step;
    try {
      step = ProcessHandle.of(Long.parseLong(command.inputReader(UTF_8).readLine())).orElseThrow();
      assertRefused(state, "in use by another starlane command");
    } finally {
      command.destroyForcibly().onExit().join();
    }

    try (ScriptedCluster next = new ScriptedCluster(state, 1)) {
      next.awaitIdle();
      next.assertEnded("slow", Reasons.STEP_LOST, "command that ran it died");
      assertThat(next.lines).isEmpty();
      ScriptedCluster.awaitEnd(step);
      assertRefused(state, "in use by another starlane command");
    }
  }

  @Test
  void aStepThatCannotBeRecordedDoesNotStart() throws IOException {
    Files.createDirectory(state.resolve("cluster.json.new"));
    ScriptedCluster node = new ScriptedCluster(state, 1);
    node.launch(node.job("unsaved", "echo ran"));
    node.awaitIdle();

    node.assertEnded("unsaved", Reasons.POD_CONFIG_ERROR, "cannot save");
    assertThat(node.lines).isEmpty();
    assertThatThrownBy(node::close)
        .isInstanceOf(ClusterException.class)
        .hasMessageContaining("cannot save");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "null",
        "[]",
        "{\"format\":1,\"version\":9,\"objects\":[",
        "{\"format\":2,\"version\":9,\"objects\":[]}",
        "{\"format\":1,\"version\":\"x\",\"objects\":[]}",
        "{\"format\":1,\"version\":9,\"objects\":7}",
        "{\"format\":1,\"version\":9,\"objects\":[{\"resource\":\"pods\",\"object\":{\"metadata\":{\"name\":\"a\"}}}]}"
      })
  void aDamagedFileIsNamedAndLeftAsItIs(String content) throws IOException {
    Path file = Files.writeString(state.resolve("cluster.json"), content);

    assertRefused(state, "cluster.json");
    // The first refusal gave the lock back.
    assertRefused(state, "cluster.json");
    assertThat(Files.readString(file)).isEqualTo(content);
  }

  @Test
  void aFileIsNoStateFolder() throws IOException {
    assertRefused(Files.createFile(state.resolve("file")), "it is not a folder");
  }

  private static void assertRefused(Path folder, String cause) {
    assertThatThrownBy(() -> new ScriptedCluster(folder, 1).close())
        .isInstanceOf(ClusterException.class)
        .hasMessageContaining(cause);
  }

  private static long version(Pod pod) {
    return Long.parseLong(pod.getMetadata().getResourceVersion());
  }
}
