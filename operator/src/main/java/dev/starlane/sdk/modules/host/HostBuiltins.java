package dev.starlane.sdk.modules.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.value.Struct;
import dev.starlane.sdk.host.Availability;
import dev.starlane.sdk.host.AvailableIn;
import dev.starlane.sdk.host.EffectFailures;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.ModuleContext;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.host.ShellCommand;
import dev.starlane.sdk.host.ShellResult;
import dev.starlane.sdk.value.Arguments;
import dev.starlane.sdk.value.AuthorText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.ParamType;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/** The functions of the {@code host} module. */
final class HostBuiltins {

  private static final String PATH = "Relative to the entry file's folder.";
  private static final int LAST_LINES = 20;
  private static final int MOST_LAST_CHARS = 3_000;

  private final ModuleContext context;
  private final SourceFiles source;

  HostBuiltins(ModuleContext context) {
    this.context = context;
    this.source = new SourceFiles(context.source());
  }

  @StarlarkMethod(
      name = "shell",
      doc =
          "Runs a command and streams its output. Returns `stdout`, `stderr`, `combined_output` and `exit_code`.",
      parameters = {
        @Param(
            name = "command",
            named = true,
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = Sequence.class)},
            doc = "Text for the shell, or a program and its arguments to run with no shell."),
        @Param(
            name = "shell",
            named = true,
            defaultValue = "\"sh\"",
            doc = "The program that is given the text, after `-c`."),
        @Param(name = "dir", named = true, defaultValue = "\".\"", doc = PATH),
        @Param(
            name = "env",
            named = true,
            defaultValue = "{}",
            doc = "Variables to add to the step's own."),
        @Param(
            name = "mute",
            named = true,
            defaultValue = "False",
            doc = "Keeps the output out of the log. A failure still shows the end of `stderr`."),
        @Param(
            name = "continue_on_error",
            named = true,
            defaultValue = "False",
            doc = "Returns, instead of failing the step, when the exit code is not zero."),
      })
  public Struct shell(
      Object command,
      String shell,
      String dir,
      Dict<?, ?> env,
      boolean mute,
      boolean continueOnError)
      throws EvalException {
    Host host = host("shell");
    ShellCommand.Program program = program(command, shell);
    ShellCommand request = new ShellCommand(program, withoutNul("dir", dir), variables(env), mute);
    String name =
        "command "
            + AuthorText.quote(
                host.secrets()
                    .mask(
                        command instanceof String text
                            ? text.strip()
                            : String.join(" ", program.argv())));
    ShellResult result =
        EffectFailures.attempt("cannot run " + name, name, () -> host.shell(request));
    if (result.exitCode() != 0 && !continueOnError) {
      throw failure(name, result.exitCode(), lastWords(result, mute, host.secrets()));
    }
    return Struct.of(
        ImmutableMap.of(
            "stdout", result.stdout(),
            "stderr", result.stderr(),
            "combined_output", result.combinedOutput(),
            "exit_code", result.exitCode()));
  }

  @AvailableIn(Availability.BOTH)
  @StarlarkMethod(
      name = "read_file",
      doc = "A file's text, as UTF-8. While planning it reads the source.",
      parameters = {
        @Param(name = "path", named = true, doc = PATH),
      })
  public String readFile(String path) throws EvalException {
    Host host = hostIfInStep();
    return new String(
        onPath("read_file", path, () -> host == null ? source.readFile(path) : host.readFile(path)),
        UTF_8);
  }

  @StarlarkMethod(
      name = "write_file",
      doc = "Replaces a file, making the folders above it.",
      parameters = {
        @Param(name = "path", named = true, doc = PATH),
        @Param(name = "content", named = true, doc = "Written as UTF-8."),
      })
  public NoneType writeFile(String path, String content) throws EvalException {
    Host host = host("write_file");
    return onPath(
        "write_file",
        path,
        () -> {
          host.writeFile(path, content.getBytes(UTF_8));
          return Starlark.NONE;
        });
  }

  @AvailableIn(Availability.BOTH)
  @StarlarkMethod(
      name = "read_dir",
      doc = "The names in a folder, sorted. While planning it reads the source.",
      parameters = {
        @Param(name = "path", named = true, doc = PATH),
      })
  public List<String> readDir(String path) throws EvalException {
    Host host = hostIfInStep();
    return onPath("read_dir", path, () -> host == null ? source.readDir(path) : host.readDir(path))
        .stream()
        .sorted()
        .toList();
  }

  @AvailableIn(Availability.BOTH)
  @StarlarkMethod(
      name = "is_dir",
      doc = "Whether the path is a folder. While planning it reads the source.",
      parameters = {
        @Param(name = "path", named = true, doc = PATH),
      })
  public boolean isDir(String path) throws EvalException {
    Host host = hostIfInStep();
    return onPath("is_dir", path, () -> host == null ? source.isDir(path) : host.isDir(path));
  }

  @StarlarkMethod(name = "pwd", doc = "The absolute path of the entry file's folder.")
  public String pwd() throws EvalException {
    return host("pwd").pwd();
  }

  @StarlarkMethod(name = "env", doc = "The step's environment variables, sorted by name.")
  public Map<String, String> env() throws EvalException {
    Host host = host("env");
    return new TreeMap<>(EffectFailures.attempt("host.env()", host::env));
  }

  @StarlarkMethod(name = "os", doc = "The operating system as Go spells it, like `linux`.")
  public String os() throws EvalException {
    return host("os").os();
  }

  @StarlarkMethod(name = "arch", doc = "The processor as Go spells it, like `amd64`.")
  public String arch() throws EvalException {
    return host("arch").arch();
  }

  private Host host(String builtin) throws EvalException {
    return context.host("host." + builtin);
  }

  private @Nullable Host hostIfInStep() {
    return context.step().get().orElse(null);
  }

  private static <T> T onPath(String builtin, String path, EffectFailures.Effect<T> effect)
      throws EvalException {
    String call = "host.%s(%s)".formatted(builtin, AuthorText.quote(withoutNul("path", path)));
    return EffectFailures.attempt(call, effect);
  }

  private static ShellCommand.Program program(Object command, String shell) throws EvalException {
    if (command instanceof String text) {
      return new ShellCommand.Script(withoutNul("shell", shell), withoutNul("command", text));
    }
    List<String> argv = Arguments.items("command", (Sequence<?>) command, String.class);
    if (argv.isEmpty()) {
      throw Starlark.errorf("command is an empty list; it needs a program to run");
    }
    for (String argument : argv) {
      withoutNul("command", argument);
    }
    return new ShellCommand.Argv(argv);
  }

  private static Map<String, String> variables(Dict<?, ?> env) throws EvalException {
    Map<String, String> variables = new LinkedHashMap<>();
    for (Map.Entry<?, ?> variable : env.entrySet()) {
      if (!(variable.getKey() instanceof String name) || name.isEmpty() || name.contains("=")) {
        throw Starlark.errorf(
            "%s cannot name a variable in env", AuthorText.show(variable.getKey()));
      }
      if (!(variable.getValue() instanceof String value)) {
        throw Starlark.errorf(
            "env[%s] is of type %s; convert it with str()",
            AuthorText.quote(name), Starlark.type(variable.getValue()));
      }
      variables.put(withoutNul("env", name), withoutNul("env", value));
    }
    return variables;
  }

  private static String withoutNul(String parameter, String text) throws EvalException {
    if (text.indexOf('\0') >= 0) {
      throw Starlark.errorf("%s holds a NUL character, which no process can take", parameter);
    }
    return text;
  }

  /**
   * The output to show for a failure. The streams are shown apart if either holds a secret: in the
   * combined output, the other stream could split that secret and so defeat the mask.
   */
  private static String lastWords(ShellResult result, boolean mute, Secrets secrets) {
    String stderr = secrets.mask(result.stderr());
    if (mute) {
      return stderr;
    }
    String apart = secrets.mask(result.stdout()) + stderr;
    return apart.equals(result.stdout() + result.stderr())
        ? secrets.mask(result.combinedOutput())
        : apart;
  }

  /** The first line stands alone in a condition, so it carries the last thing the command said. */
  private static EvalException failure(String name, int exitCode, String output) {
    String said = output.stripTrailing();
    int start = Math.max(0, said.length() - MOST_LAST_CHARS);
    if (start > 0 && Character.isLowSurrogate(said.charAt(start))) {
      start++;
    }
    List<String> lines = said.substring(start).lines().toList();
    String headline = "%s exited with code %d".formatted(name, exitCode);
    if (lines.isEmpty()) {
      return new EvalException(headline);
    }
    List<String> last = lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size());
    return new EvalException(
        "%s: %s\nIts last lines:\n  %s"
            .formatted(headline, last.get(last.size() - 1).strip(), String.join("\n  ", last)));
  }
}
