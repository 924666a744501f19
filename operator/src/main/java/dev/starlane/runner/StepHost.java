package dev.starlane.runner;

import dev.starlane.process.ErrorText;
import dev.starlane.process.RunnerEnvironment;
import dev.starlane.process.Utf8Paths;
import dev.starlane.protocol.PodLayout;
import dev.starlane.runner.files.ImageFiles;
import dev.starlane.runner.files.LocalFiles;
import dev.starlane.runner.shell.ShellRunner;
import dev.starlane.runner.shell.StepLog;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.host.ShellCommand;
import dev.starlane.sdk.host.ShellResult;
import dev.starlane.sdk.modules.http.HttpCall;
import dev.starlane.sdk.modules.http.HttpReply;
import dev.starlane.sdk.modules.http.RealHttp;
import dev.starlane.sdk.modules.kube.ClusterAccess;
import dev.starlane.sdk.modules.kube.KubeCall;
import dev.starlane.sdk.modules.kube.RealKube;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A step's effects. Files and variables are those that its commands see. */
final class StepHost implements Host {
  private interface FileAction<T> {
    T perform() throws IOException;
  }

  private final RunnerEnvironment surroundings;
  private final Path pwd;
  private final ShellRunner commands;
  private final ImageFiles image;
  private final StepLog log;

  // Made on first use, so that other steps load no HTTP or TLS class.
  private @Nullable RealHttp web;
  private @Nullable RealKube kube;

  StepHost(RunnerEnvironment surroundings, Path pwd, ShellRunner commands, StepLog log) {
    this.surroundings = surroundings;
    this.pwd = pwd;
    this.commands = commands;
    this.image = new ImageFiles(commands);
    this.log = log;
  }

  @Override
  public ShellResult shell(ShellCommand command) throws IOException, TimedOut {
    ShellRunner.Result result =
        commands.run(command.program(), resolve(command.dir()), command.env(), command.mute());
    return new ShellResult(
        result.stdout().text(),
        result.stderr().text(),
        result.combined().text(),
        result.exitCode());
  }

  @Override
  public byte[] readFile(String path) throws IOException, TimedOut {
    Path file = resolve(path);
    return isInImage(file) ? image.read(file) : locally(() -> LocalFiles.read(file));
  }

  @Override
  public void writeFile(String path, byte[] content) throws IOException, TimedOut {
    Path file = resolve(path);
    if (isInImage(file)) {
      image.write(file, content);
    } else {
      locally(
          () -> {
            LocalFiles.write(file, content);
            return file;
          });
    }
  }

  @Override
  public List<String> readDir(String path) throws IOException, TimedOut {
    Path folder = resolve(path);
    return isInImage(folder) ? image.list(folder) : locally(() -> LocalFiles.list(folder));
  }

  @Override
  public boolean isDir(String path) throws IOException, TimedOut {
    Path folder = resolve(path);
    return isInImage(folder) ? image.isFolder(folder) : locally(() -> Files.isDirectory(folder));
  }

  @Override
  public String pwd() {
    return Utf8Paths.text(pwd);
  }

  @Override
  public Map<String, String> env() throws IOException, TimedOut {
    Map<String, String> variables =
        new HashMap<>(
            surroundings.hasSidecar() ? image.variables(pwd) : surroundings.commandVariables());
    variables.put("PWD", pwd());
    return variables;
  }

  @Override
  public String os() {
    String name = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
    return name.startsWith("mac") ? "darwin" : name;
  }

  @Override
  public String arch() {
    String name = System.getProperty("os.arch", "");
    return switch (name) {
      case "x86_64" -> "amd64";
      case "aarch64" -> "arm64";
      case "x86", "i386" -> "386";
      default -> name;
    };
  }

  @Override
  public HttpReply http(HttpCall call) throws IOException, TimedOut {
    if (web == null) {
      web = new RealHttp(commands, null);
    }
    return web.send(call);
  }

  @Override
  public Optional<String> kube(KubeCall call) throws IOException, TimedOut {
    if (kube == null) {
      kube = new RealKube(ClusterAccess.of(surroundings), commands);
    }
    return kube.send(call);
  }

  @Override
  public Secrets secrets() {
    return log.secrets();
  }

  @Override
  public void print(String text) {
    log.line(text);
  }

  private Path resolve(String path) {
    return path.equals(".") ? pwd : Utf8Paths.resolve(pwd, path);
  }

  /** Both containers see the same work folder, but a link in it can lead into the image. */
  private boolean isInImage(Path path) {
    if (!surroundings.hasSidecar()) {
      return false;
    }
    for (Path part = path; part != null; part = part.getParent()) {
      if (Files.isSymbolicLink(part)) {
        return true;
      }
    }
    return !path.normalize().startsWith(surroundings.folder(PodLayout.WORK_FOLDER));
  }

  private <T> T locally(FileAction<T> action) throws IOException, TimedOut {
    commands.requireTime();
    try {
      return action.perform();
    } catch (IOException e) {
      throw new IOException(ErrorText.of(e), e);
    }
  }
}
