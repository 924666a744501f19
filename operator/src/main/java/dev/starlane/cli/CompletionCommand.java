package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.source.UsageException;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code starlane completion}. One script serves both shells, and tells them apart itself. */
@Command(
    name = "completion",
    description = "Print a completion script. Use: source <(starlane completion bash)")
final class CompletionCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
  String shell = "";

  @Override
  public Integer call() {
    if (!List.of("bash", "zsh").contains(shell)) {
      throw new UsageException("completion takes bash or zsh, not \"" + shell + "\".");
    }
    CommandLine root = requireNonNull(spec).root().commandLine();
    root.getOut().print(AutoComplete.bash(root.getCommandName(), root));
    root.getOut().flush();
    return ExitCode.SUCCEEDED.number();
  }
}
