package dev.starlane.sdk.host;

import java.util.List;
import java.util.Map;

/**
 * One call of {@code host.shell}.
 *
 * @param dir absolute, or relative to {@link Host#pwd}
 * @param env laid over the step's own variables. No name is empty or holds {@code =}.
 * @param mute whether the output stays out of the step's log
 */
public record ShellCommand(Program program, String dir, Map<String, String> env, boolean mute) {
  /** What to run. No text in a command holds a NUL. */
  public sealed interface Program {
    /** The program and its arguments, as the operating system takes them. Never empty. */
    List<String> argv();
  }

  /** Text for a shell to interpret. */
  public record Script(String shell, String text) implements Program {
    @Override
    public List<String> argv() {
      return List.of(shell, "-c", text);
    }
  }

  /** A program that runs with no shell. */
  public record Argv(List<String> argv) implements Program {}
}
