package dev.starlane.cli.author;

import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.lang.Interpreter;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.source.SourceRoot;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs files as plain Starlark: no SDK, no cluster, and no effect but {@code print}. */
@Command(name = "eval", description = "Run each file as plain Starlark, in a fresh module.")
public final class EvalCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", arity = "1..*", description = "The files to run, in order.")
  List<Path> files = List.of();

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    picocli.CommandLine line = Objects.requireNonNull(spec).commandLine();
    ExitCode code = ExitCode.SUCCEEDED;
    for (Path file : files) {
      code = code.orWorse(run(file, line.getOut(), line.getErr()));
    }
    return code.number();
  }

  private static ExitCode run(Path file, PrintWriter out, PrintWriter err) {
    String shown = Printable.text(file.toString());
    Path absolute;
    byte[] text;
    try {
      text = read(file);
      absolute = SourceRoot.locate(file);
    } catch (IOException e) {
      err.println(shown + ":1:1: cannot read the file: " + reason(file, e));
      return ExitCode.INVALID;
    }
    Path root = SourceRoot.ofFile(absolute);
    String entry = root.relativize(absolute).toString();
    try {
      new Interpreter(new Folder(root, entry, text), Map.of(), out::println).load(entry);
      return ExitCode.SUCCEEDED;
    } catch (ScriptException e) {

      String prefix =
          Path.of("").toAbsolutePath().equals(root) ? "" : Printable.text(root.toString()) + "/";
      err.println(e.position().file().equals(entry) ? e.report(shown) : prefix + e.report());
    } catch (OutOfMemoryError e) {
      err.println(
          shown
              + ":1:1: stopped at the memory limit of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB");
    }
    return ExitCode.FAILED;
  }

  private static String reason(Path file, IOException error) {
    if (error instanceof NoSuchFileException) {
      return "it does not exist";
    }
    if (error instanceof AccessDeniedException) {
      return "permission denied";
    }
    return Files.isDirectory(file)
        ? "it is a folder"
        : Printable.text(String.valueOf(error.getMessage()));
  }

  private static byte[] read(Path file) throws IOException {
    int most = 16 << 20;
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(most + 1);
      if (bytes.length > most) {
        throw new IOException("it is larger than the limit of 16 MiB");
      }
      return bytes;
    }
  }

  /** Reads a file only when it is loaded: the folder may be as large as a home directory. */
  private static final class Folder extends AbstractMap<String, byte[]> {
    private final Path root;
    private final Map<String, byte[]> known = new HashMap<>();

    Folder(Path root, String entry, byte[] text) {
      this.root = root;
      known.put(entry, text);
    }

    @Override
    public byte @Nullable [] get(@Nullable Object path) {
      try {
        return known.containsKey(path) ? known.get(path) : read(root.resolve(String.valueOf(path)));
      } catch (IOException | InvalidPathException e) {
        return null;
      }
    }

    @Override
    public Set<Map.Entry<String, byte[]>> entrySet() {
      return known.entrySet();
    }
  }
}
