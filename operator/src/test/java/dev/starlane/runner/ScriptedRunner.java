package dev.starlane.runner;

import dev.starlane.plan.Outcome;
import dev.starlane.process.StepTimeoutException;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.ShellCommand;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The real runner around a step that its work's name picks, with the step's inputs as text. */
final class ScriptedRunner {
  private ScriptedRunner() {}

  public static void main(String[] args) {
    RunnerMain.run(
        (snapshot, step, values, host) -> {
          try {
            return new Outcome.Done(
                perform(step.work(), values.apply(step.inputs()), host), List.of(), "");
          } catch (IOException | StepTimeoutException e) {
            return new Outcome.Fail(
                "at 1:1: " + e.getMessage(), "", e instanceof StepTimeoutException);
          }
        });
  }

  private static String perform(String kind, String text, Host host)
      throws IOException, StepTimeoutException {
    return switch (kind) {
      case "shell" -> {
        ShellCommand.Script script = new ShellCommand.Script("sh", text);
        String out = host.shell(new ShellCommand(script, ".", Map.of(), false)).stdout();
        yield out.substring(Math.max(0, out.length() - 200_000));
      }
      case "list" -> String.join(",", host.readDir(text));
      case "repeat" -> "x".repeat(Integer.parseInt(text));
      case "hang" -> new CompletableFuture<String>().join();
      default -> throw new IllegalStateException();
    };
  }
}
