package dev.starlane.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Lists;
import dev.starlane.Repository;
import dev.starlane.cli.Ended;
import dev.starlane.cli.Launched;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@code starlane run} off a terminal. It gets a process of its own only where that is the point.
 */
class RunCommandTest {
  @TempDir Path temp;

  @Test
  void theCanaryStopsAtItsGateAndGoesOnFromTheStateOnceApproved() throws Exception {
    String canary = Repository.file("examples/canary").toString();

    Ended stopped = run(3, canary, "--skip-waits", "--state", "state");
    Ended approved = run(0, canary, "--approve", "all", "--state", "state");

    assertThat(stopped.out())
        .containsSubsequence(
            "canary @1: phase build (1 of 4)",
            "build: running build_shop",
            "build: succeeded",
            "phase canary (3 of 4)",
            "canary | check 6 of 6",
            "canary: succeeded",
            "canary @1 is awaiting approval.",
            "--approve production")
        .doesNotContain("prod1");
    assertThat(stopped.err()).contains("pod settings such as image do not apply");
    assertThat(approved.out())
        .contains("prod1: succeeded", "prod4: succeeded")
        .doesNotContain("build")
        .endsWith("canary @1 succeeded.\n");
  }

  @Test
  void twoPackagesShareTheTypedLibrary() throws Exception {
    Path example = Repository.file("examples/typed-library");

    Ended ended = run(0, example.resolve("api").toString(), example.resolve("web").toString());

    assertThat(ended.out())
        .contains(
            "staging runs 1 of api:1 on port 8080",
            "production runs 4 of api:1 on port 8080",
            "production runs 2 of web:1 on port 443",
            "api @1 succeeded.",
            "web @1 succeeded.");
  }

  @Test
  void theMatrixExampleBuildsEveryTargetAndPublishesThemTogether() throws Exception {
    Ended ended = run(0, Repository.file("examples/matrix").toString());

    assertThat(ended.out())
        .contains("publish | published tool-1-linux-amd64 tool-1-linux-arm64 tool-1-darwin-arm64\n")
        .endsWith("matrix @1 succeeded.\n");
  }

  @Test
  void theFrontendExampleReadsWhatTheBackendDeployed() throws Exception {
    Path example = Repository.file("examples/backend-frontend");

    Ended ended =
        run(0, example.resolve("backend").toString(), example.resolve("frontend").toString());

    assertThat(ended.out())
        .contains(
            "frontend in staging calls https://api.staging.example.com/v1\n",
            "frontend in production calls https://api.production.example.com/v1\n",
            "frontend @1 succeeded.");
  }

  @Test
  void aFailedCommandExitsWithOneAndNamesItsLine() throws Exception {
    write(
        "shop/release.ocu.star",
        """
        def build():
            host.shell("echo trying; exit 7")
        phase("build", work = [call(build, "build")])
        phase("later", work = [call(build, "never")])
        """);

    Ended ended;
    try (Launched launched = launch("shop")) {
      ended = launched.end().expect(1);
    }

    assertThat(ended.out())
        .containsSubsequence("build | trying", "build: failed")
        .doesNotContain("later");
    assertThat(ended.err())
        .containsSubsequence("shop @1 failed.", "build/build: ", "release.ocu.star:2", "7");
  }

  @Test
  void anInvalidPackageExitsWithTwoWhateverTheOthersDo() throws Exception {
    write("bad/release.ocu.star", "x = 1\nphase(\"a\" work = [])\n");
    write("good/release.ocu.star", "phase(\"empty\")\n");

    Ended ended = run(2, "bad", "good", "--approve", "all");

    assertThat(ended.err()).contains("release.ocu.star:2:");
    assertThat(ended.out()).contains("It has no work.", "good @1 succeeded.");
  }

  @Test
  void stepsSeeTheInputsTheRevisionTheEnvironmentsAndTheWholeSource() throws Exception {
    write("repo/repo.ocu.star", "");
    write("repo/data/a file.txt", "from the root");
    write(
        "repo/eu.yaml",
        """
        apiVersion: starlane.dev/v1alpha1
        kind: Environment
        metadata: {name: eu}
        spec: {requiredApprovals: 2, attributes: {zone: west}}
        """);
    write(
        "repo/apps/web.ocu.star",
        """
        def up(environment, build):
            print(repr(params["n"]), build.revision, environment.attributes["zone"])
            host.shell("cat '../data/a file.txt'; touch left")
        phase("ship", work = [deploy(each, up = up) for each in environments()])
        """);

    Ended ended =
        run(0, "repo/apps", "--input", "n=1=2,3", "--revision", "v7", "--approve", "ship/eu,shop");

    assertThat(ended.out())
        .containsSubsequence(
            "(approval 2 of 2)",
            "eu | \"1=2,3\" v7 west",
            "eu | from the root",
            "web @1 succeeded.");
    assertThat(ended.err())
        .contains("--approve shop names no phase or work")
        .doesNotContain("ship/eu");
    assertThat(temp.resolve("repo/apps/left")).doesNotExist();
  }

  @Test
  void inPlaceStepsWriteInTheFolderAndOnlyAChangeRunsThemAgain() throws Exception {
    write(
        "shop/release.ocu.star",
        """
        def note(build):
            host.shell("echo %d >>notes" % build.number)
        phase("note", work = [call(note, "note")])
        """);

    run(0, "shop", "--in-place", "--state", "shop/state", "--revision", "a");
    Ended same = run(0, "shop", "--in-place", "--state", "shop/state", "--revision", "a");
    run(0, "shop", "--in-place", "--state", "shop/state", "--revision", "b");

    assertThat(temp.resolve("shop/notes")).hasContent("1\n2\n");
    assertThat(same.err()).contains("Give another --revision");
  }

  @Test
  void aMissingInputExitsWithThreeAfterATimedWaitHasRunOut() throws Exception {
    write(
        "shop/release.ocu.star",
        """
        def first():
            return wait(second, "1s")
        def second():
            print("woke")
        def needy(value):
            pass
        phase("one", work = [call(first, "first")])
        phase("two", work = [call(needy, "needy", inputs = {"value": ref("./@/custom/size")})])
        """);

    assertThat(run(3, "shop").out())
        .containsSubsequence("first | woke", "shop @1 is blocked.", "custom/size");
  }

  @Test
  void aSignalStopsTheRunningStep() throws Exception {
    write(
        "shop/release.ocu.star",
        """
        def hang():
            host.shell("echo pid $$ hangs; exec sleep 600")
        phase("hang", work = [call(hang, "hang")])
        """);
    try (Launched launched = launch("shop")) {
      String pid = launched.awaitOutput(" hangs").replaceAll("(?s).*pid (\\d+) hangs.*", "$1");
      ProcessHandle step = ProcessHandle.of(Long.parseLong(pid)).orElseThrow();

      launched.terminate();

      assertThat(launched.end().expect(143).err()).contains("Interrupted.");
      // A process that has ended has no command, even before it has been reaped.
      await().atMost(Duration.ofMinutes(1)).until(() -> step.info().command().isEmpty());
    }
  }

  /**
   * Packages, which come before the flags, and the state folder are taken from the temporary
   * folder.
   */
  private Ended run(int code, String... arguments) {
    List<String> command = new ArrayList<>(List.of("run"));
    boolean flags = false;
    for (String argument : arguments) {
      flags |= argument.startsWith("--");
      boolean path = !flags || command.get(command.size() - 1).equals("--state");
      command.add(path ? temp.resolve(argument).toString() : argument);
    }
    return Ended.of(command).expect(code);
  }

  private Launched launch(String... arguments) throws IOException {
    return Launched.starlane(temp, Lists.asList("run", arguments).toArray(String[]::new));
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(temp.resolve(file).getParent());
    Files.writeString(temp.resolve(file), text);
  }
}
