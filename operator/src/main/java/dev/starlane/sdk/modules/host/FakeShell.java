package dev.starlane.sdk.modules.host;

import com.google.common.collect.ImmutableMap;
import dev.starlane.sdk.host.ScriptedAnswers;
import dev.starlane.sdk.host.ScriptedReplies;
import dev.starlane.sdk.host.ScriptedRules;
import dev.starlane.sdk.host.ShellCommand;
import dev.starlane.sdk.host.ShellResult;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.StarlarkThread;
import net.starlark.java.eval.StarlarkValue;

/** Answers commands as a test has scripted them with {@code t.shell}. */
public record FakeShell(ScriptedAnswers answers) {
  /** What the module adds to a test's {@code t}. */
  record TestMethods(ScriptedRules rules) {
    @StarlarkMethod(
        name = "shell",
        doc = "Scripts the commands that match. A later rule overrides an earlier one.",
        parameters = {
          @Param(
              name = "pattern",
              doc = "The whole command, in which `*` is any text. A list is joined by spaces.")
        },
        extraPositionals =
            @Param(
                name = "answers",
                doc =
                    ScriptedRules.ANSWERS
                        + "Each is `stdout`, an `exit_code`, or a dict of those and `stderr`."),
        useStarlarkThread = true)
    public StarlarkValue shell(String pattern, Sequence<?> answers, StarlarkThread thread) {
      return rules.add("shell", pattern, answers, thread);
    }
  }

  public ShellResult run(ShellCommand command) throws IOException {
    String text =
        command.program() instanceof ShellCommand.Script line
            ? line.text().strip()
            : String.join(" ", command.program().argv());
    return answers.answer(
        "shell",
        text,
        ImmutableMap.of(
            "argv", command.program().argv(), "dir", command.dir(), "env", command.env()),
        FakeShell::result);
  }

  private static ShellResult result(Object answer) throws EvalException {
    Map<String, Object> fields =
        ScriptedReplies.fields(answer, List.of("stdout", "exit_code", "stderr"));
    String stdout = ScriptedReplies.text(fields, "stdout");
    String stderr = ScriptedReplies.text(fields, "stderr");
    return new ShellResult(
        stdout, stderr, stdout + stderr, ScriptedReplies.number(fields, "exit_code", 0));
  }
}
