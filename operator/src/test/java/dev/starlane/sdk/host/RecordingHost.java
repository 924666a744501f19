package dev.starlane.sdk.host;

import dev.starlane.process.StepTimeoutException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A host that keeps its files in memory and answers commands as a test tells it to. */
public final class RecordingHost implements Host {
  /** What a command does. */
  public interface Shell {
    ShellResult run(ShellCommand command) throws IOException, StepTimeoutException;
  }

  public final List<ShellCommand> commands = new ArrayList<>();
  private final Secrets secrets = new Secrets();
  public final List<String> printed = new ArrayList<>();
  public final Map<String, byte[]> files = new LinkedHashMap<>();
  public Shell shell = command -> new ShellResult("", "", "", 0);

  /** Each command as one line, without the shell that would have run it. */
  public List<String> commandLines() {
    return commands.stream()
        .map(ShellCommand::program)
        .map(
            program ->
                program instanceof ShellCommand.Script script
                    ? script.text()
                    : String.join(" ", program.argv()))
        .toList();
  }

  @Override
  public ShellResult shell(ShellCommand command) throws IOException, StepTimeoutException {
    commands.add(command);
    return shell.run(command);
  }

  @Override
  public byte[] readFile(String path) throws IOException {
    byte[] content = files.get(path);
    if (content == null) {
      throw new IOException("no such file");
    }
    return content;
  }

  @Override
  public void writeFile(String path, byte[] content) {
    files.put(path, content);
  }

  @Override
  public List<String> readDir(String path) {
    return files.keySet().stream()
        .filter(file -> file.startsWith(path + "/"))
        .map(file -> file.substring(path.length() + 1))
        .toList();
  }

  @Override
  public boolean isDir(String path) {
    return !readDir(path).isEmpty();
  }

  @Override
  public String pwd() {
    return "/starlane/work";
  }

  @Override
  public Map<String, String> env() {
    return Map.of("REGION", "eu", "HOME", "/home/step");
  }

  @Override
  public String os() {
    return "linux";
  }

  @Override
  public String arch() {
    return "arm64";
  }

  @Override
  public <E> E effect(ModuleWithEffect<E> module) {
    return module.fake(
        new ScriptedAnswers() {
          @Override
          public <T> T answer(
              String kind, String text, Map<String, Object> details, Reader<T> reader)
              throws IOException {
            throw new IOException(
                kind.equals("kube") ? "there is no cluster" : "there is no network");
          }
        });
  }

  @Override
  public Secrets secrets() {
    return secrets;
  }

  @Override
  public void print(String text) {
    printed.add(text);
  }
}
