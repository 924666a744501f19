package dev.starlane.cli.author;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Enums;
import dev.starlane.authoring.doc.Documentation;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.source.SourceRoot;
import dev.starlane.source.UsageException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Documents libraries. It writes nothing unless every file can be read. */
@Command(name = "doc", description = "Document Starlark libraries, without running them.")
public final class DocCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..*",
      description = "Starlark files, and hand-written .md pages.")
  List<Path> files = List.of();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "markdown (the default), myst or html.")
  String format = "markdown";

  @Option(
      names = "--out",
      paramLabel = "FOLDER",
      description = "Write a file for each page here, instead of printing. Required for html.")
  @Nullable Path folder;

  @Option(names = "--sdk", description = "Include the reference of the SDK.")
  boolean sdk;

  @Option(names = "--strict", description = "Exit with 2 if there is a warning.")
  boolean strict;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    picocli.CommandLine line = requireNonNull(spec).commandLine();
    Documentation.Format chosen = chosenFormat();
    if (files.isEmpty() && !sdk) {
      throw new UsageException("name the files to document, or give --sdk");
    }
    Documentation documentation = new Documentation();
    List<Path> inputs = files.stream().map(DocCommand::locate).distinct().toList();
    boolean invalid = false;
    for (Path file : inputs) {
      Path root = SourceRoot.ofFile(file, inputs);
      try {
        documentation.add(
            root, root.relativize(file).toString(), SourceRoot.nameAmong(file, inputs));
      } catch (IOException e) {
        throw UsageException.unreadable(file, e);
      } catch (ScriptException e) {
        line.getErr().println(Printable.text(e.report()));
        invalid = true;
      }
    }
    if (invalid) {
      return ExitCode.INVALID.number();
    }
    if (sdk) {
      documentation.addSdk();
    }
    Map<String, String> pages = documentation.write(chosen);
    documentation.warnings().forEach(warning -> line.getErr().println(Printable.text(warning)));
    if (folder == null) {
      line.getOut().print(Printable.text(String.join("\n", pages.values())));
      line.getOut().flush();
    } else {
      save(pages, folder, inputs);
    }
    return (strict && !documentation.warnings().isEmpty() ? ExitCode.INVALID : ExitCode.SUCCEEDED)
        .number();
  }

  private static Path locate(Path file) {

    try {
      return SourceRoot.locate(file);
    } catch (IOException e) {
      throw UsageException.unreadable(file, e);
    }
  }

  private Documentation.Format chosenFormat() {
    Documentation.Format chosen =
        Enums.getIfPresent(Documentation.Format.class, format.toUpperCase(Locale.ROOT)).orNull();
    if (chosen == null) {
      throw new UsageException("--format is markdown, myst or html, not \"" + format + "\"");
    }
    if (chosen == Documentation.Format.HTML && folder == null) {
      throw new UsageException("--format html writes a site; name its folder with --out");
    }
    return chosen;
  }

  private static void save(Map<String, String> pages, Path folder, List<Path> inputs) {
    try {
      for (String page : pages.keySet()) {
        Path file = folder.resolve(page);
        for (Path input : Files.exists(file) ? inputs : List.<Path>of()) {
          if (Files.isSameFile(file, input)) {
            throw new UsageException(
                file + " is one of the inputs and would be overwritten; choose another --out");
          }
        }
      }
      for (Map.Entry<String, String> page : pages.entrySet()) {
        Path file = folder.resolve(page.getKey()).toAbsolutePath();
        Files.createDirectories(requireNonNull(file.getParent()));
        Files.write(file, page.getValue().getBytes(StandardCharsets.UTF_8));
      }
    } catch (FileAlreadyExistsException e) {
      throw new UsageException("cannot write to " + e.getFile() + ": it is not a folder");
    } catch (IOException e) {
      throw new UsageException(
          "cannot write to " + UsageException.unreadable(folder, e).getMessage());
    }
  }
}
