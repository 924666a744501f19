package dev.starlane.runner.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.starlane.process.ErrorText;
import dev.starlane.process.RunnerEnvironment;
import dev.starlane.process.StepTimeoutException;
import dev.starlane.runner.shell.ShellRunner;
import dev.starlane.runner.shell.ShellScripts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files and variables of the user's image, reached with what is built into {@code sh}. */
public final class ImageFiles {
  private static final Pattern EXPORTED =
      Pattern.compile("^(?:export|declare -\\w+) ([A-Za-z_]\\w*)=", Pattern.MULTILINE);

  private final ShellRunner commands;

  public ImageFiles(ShellRunner commands) {
    this.commands = commands;
  }

  /** Without {@code cat}, NULs are lost: no shell variable holds one. */
  public byte[] read(Path file) throws IOException, StepTimeoutException {
    return run(
        file,
        require("-e", ErrorText.MISSING),
        require("! -d", ErrorText.IS_FOLDER),
        require("-r", ErrorText.DENIED),
        "command -v cat >/dev/null && exec cat \"$1\"",
        "while IFS= read -r sl_line; do printf '%s\\n' \"$sl_line\"; done <\"$1\"",
        "printf %s \"$sl_line\"");
  }

  public void write(Path file, byte[] content) throws IOException, StepTimeoutException {
    StringBuilder format = new StringBuilder();
    for (byte each : content) {
      if (each >= ' ' && each <= '~' && "%\\'-".indexOf(each) < 0) {
        format.append((char) each);
      } else {
        format.append('\\').append((each >> 6) & 3).append((each >> 3) & 7).append(each & 7);
      }
    }
    run(
        file,
        require("! -d", ErrorText.IS_FOLDER),
        "[ -d \"${1%/*}/\" ] || mkdir -p \"${1%/*}\" || exit",
        "printf '" + format + "' >\"$1\"");
  }

  public List<String> list(Path folder) throws IOException, StepTimeoutException {
    byte[] names =
        run(
            folder,
            require("-e", ErrorText.MISSING),
            require("-d", ErrorText.IS_FILE),
            require("-r", ErrorText.DENIED),
            "cd \"$1\" || exit",
            "for sl_name in * .[!.]* ..?*; do",
            "  if [ -e \"./$sl_name\" ] || [ -L \"./$sl_name\" ]; then printf %s/ \"$sl_name\"; fi",
            "done");
    return Stream.of(new String(names, UTF_8).split("/", -1))
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  public boolean isFolder(Path path) throws IOException, StepTimeoutException {
    return run(path, "if [ -d \"$1\" ]; then echo yes; fi").length > 0;
  }

  /** Shells quote the values of {@code export -p} each in its own way, so it gives only names. */
  public Map<String, String> variables(Path pwd) throws IOException, StepTimeoutException {
    String prints =
        EXPORTED
            .matcher(new String(run(pwd, "export -p"), UTF_8))
            .results()
            .map(found -> "printf '%s\\000' \"${@+@=}$@\"\n".replace("@", found.group(1)))
            .collect(joining());
    return RunnerEnvironment.parse(run(pwd, prints));
  }

  private static String require(String test, String otherwise) {
    return "[ " + test + " \"$1\" ] || " + ShellScripts.refuse(otherwise);
  }

  private byte[] run(Path path, String... lines) throws IOException, StepTimeoutException {
    ShellRunner.Result result =
        commands.run("set -- " + ShellScripts.quote(path) + "\n" + String.join("\n", lines), true);
    if (result.exitCode() != 0) {
      // A shell's complaint begins with the name of the script, which means nothing to the author.
      String said = result.stderr().text().strip();
      String cause = said.substring(said.lastIndexOf(": ") + 1).strip().toLowerCase(Locale.ROOT);
      throw new IOException(
          cause.equals("not found") ? "the image has no mkdir to make its folder" : cause);
    }
    return result.stdout().whole();
  }
}
