package dev.starlane.sdk.modules.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Outcome;
import dev.starlane.process.StepTimeoutException;
import dev.starlane.sdk.Chain;
import dev.starlane.sdk.host.ShellCommand;
import dev.starlane.sdk.host.ShellResult;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostBuiltinsTest {
  private static Chain doing(String... statements) {
    return Chain.calling("def run():\n  " + String.join("\n  ", statements));
  }

  @Test
  void aCommandReachesTheHostAsItWasWritten() {
    Chain chain =
        doing(
            "host.shell('echo $A', shell = 'bash', dir = 'sub', env = {'A': '1'}, mute = True)",
            "shell(['ls', 'a b; c'])");
    chain.outputs();

    assertThat(chain.host.commands)
        .containsExactly(
            new ShellCommand(
                new ShellCommand.Script("bash", "echo $A"), "sub", Map.of("A", "1"), true),
            new ShellCommand(new ShellCommand.Argv(List.of("ls", "a b; c")), ".", Map.of(), false));
  }

  @Test
  void continueOnErrorReturnsTheResult() {
    Chain chain = doing("return done({'r': shell('probe', continue_on_error = True)})");
    chain.host.shell = command -> new ShellResult("o", "e", "oe", 3);

    assertThat(chain.outputs())
        .isEqualTo(
            "{\"r\":{\"stdout\":\"o\",\"stderr\":\"e\",\"combined_output\":\"oe\",\"exit_code\":3}}");
  }

  @Test
  void aFailedCommandIsNamedWithItsLastLines() {
    String output =
        IntStream.rangeClosed(1, 100)
            .mapToObj(n -> "line " + n + "\n")
            .collect(Collectors.joining());
    Chain chain = doing("shell('make all')", "shell('never')");
    chain.host.shell = command -> new ShellResult(output, "", output, 2);
    Outcome.Fail failure = chain.failure();

    assertThat(failure.message())
        .startsWith("release.ocu.star:2:")
        .endsWith("command \"make all\" exited with code 2: line 100");
    assertThat(failure.details())
        .containsOnlyOnce("shell('make all')")
        .containsSubsequence("shell('make all')", "^", "Traceback", "Its last lines:")
        .endsWith("line 100")
        .contains("line 81", "shell('make all')")
        .doesNotContain("line 80");
    assertThat(chain.host.commandLines()).containsExactly("make all");
  }

  @Test
  void aMutedCommandsOutputStaysOutOfItsFailure() {
    Chain chain = doing("shell('login', mute = True)");
    chain.host.shell = command -> new ShellResult("private", "denied", "privatedenied", 1);

    assertThat(chain.failure().toString()).contains("denied").doesNotContain("private");
  }

  @Test
  void runningOutOfTimeIsToldApartFromFailing() {
    Chain chain = doing("shell('slow', continue_on_error = True)");
    chain.host.shell =
        command -> {
          throw new StepTimeoutException("the limit is 10m");
        };
    Outcome.Fail failure = chain.failure();

    assertThat(failure.timedOut()).isTrue();
    assertThat(failure.message()).endsWith("command \"slow\" was stopped: the limit is 10m");
  }

  @Test
  void filesAndFactsComeFromTheHost() {
    Chain chain =
        doing(
            "write('out/b', 'é')",
            "host.write_file('out/a', '')",
            "print(read('out/b'), read_dir('out'), is_dir('out'), host.is_dir('out/a'))",
            "print(pwd(), env(), os(), host.arch())");
    chain.outputs();

    assertThat(chain.host.printed)
        .containsExactly(
            "é [\"a\", \"b\"] True False",
            "/starlane/work {\"HOME\": \"/home/step\", \"REGION\": \"eu\"} linux arm64");
    assertThat(chain.host.files.get("out/b")).isEqualTo("é".getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      read("gone")                     | host.read_file("gone") failed: no such file
      shell([])                        | command is an empty list
      shell(["sleep", 1])              | command[1] is of type int, not string
      shell("a\\0b")                   | holds a NUL
      shell("a", env = {"N": 1})       | env["N"] is of type int
      shell("a", env = {"A=B": ""})    | "A=B" cannot name a variable
      host.shel("a")                   | Did you mean "shell"?
      """)
  void aBadCallFailsBeforeAnyCommandRuns(String statement, String cause) {
    Chain chain = doing(statement);

    assertThat(chain.failure().message()).startsWith("release.ocu.star:2:").contains(cause);
    assertThat(chain.host.commands).isEmpty();
  }
}
