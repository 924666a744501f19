package dev.starlane.cli.author;

import dev.starlane.authoring.graph.PackageGraph;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.Planner;
import dev.starlane.source.PackageFolder;
import dev.starlane.source.PackageSource;
import dev.starlane.source.UsageException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Draws a package. It needs no cluster and runs no step. */
@Command(name = "graph", description = "Draw a package's phases and steps, without running them.")
public final class GraphCommand implements Callable<Integer> {
  @Parameters(paramLabel = "PACKAGE", description = "A package's folder, or its entry file.")
  Path path = Path.of("");

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text (the default), mermaid, dot or svg.")
  String format = "text";

  @Option(
      names = "--input",
      paramLabel = "KEY=VALUE",
      description = "Set an input, as a string. Repeat it for more.")
  Map<String, String> inputs = new TreeMap<>();

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    Function<PackageGraph, String> draw =
        switch (format) {
          case "text" -> PackageGraph::text;
          case "mermaid" -> PackageGraph::mermaid;
          case "dot" -> PackageGraph::dot;
          case "svg" -> PackageGraph::svg;
          default ->
              throw new UsageException(
                  "--format must be text, mermaid, dot or svg, not \"" + format + "\"");
        };
    picocli.CommandLine line = Objects.requireNonNull(spec).commandLine();
    Snapshot snapshot = snapshot();
    // The planner also refuses what evaluates but could never run, such as a ref to no work.
    String error = Planner.planWithoutChecker(snapshot).error();
    if (error == null) {
      try {
        line.getOut().print(draw.apply(new PackageGraph(snapshot)));
        line.getOut().flush();
        return ExitCode.SUCCEEDED.number();
      } catch (ScriptException e) {
        error = e.report();
      }
    }
    line.getErr().println(Printable.text(error));
    return ExitCode.INVALID.number();
  }

  private Snapshot snapshot() {
    if (inputs.containsKey("")) {
      throw new UsageException("--input needs a name before the =, as in --input image=shop:1.4");
    }
    return PackageSource.read(PackageFolder.find(path), List.of()).snapshot(inputs);
  }
}
