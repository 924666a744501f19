package dev.starlane.cli.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import dev.starlane.source.LocalPackage;
import dev.starlane.source.UsageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * The arguments of {@code starlane run}. Every command loads this class, so {@link LocalRun} does
 * the work.
 */
@Command(
    name = "run",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Run packages on this machine, with no cluster.",
      "Each step is a process with your environment. Pod settings such as image do not apply."
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Succeeded.",
      "1:Failed or aborted.",
      "2:Invalid package or usage.",
      "3:Stopped at a gate or a missing input."
    })
public final class RunCommand implements Callable<Integer> {

  @Parameters(
      paramLabel = "PACKAGE",
      arity = "1..*",
      description =
          "A package's folder or entry file. Several are applied in order, each running as far as it can.")
  List<Path> packages = new ArrayList<>();

  @Option(
      names = "--approve",
      paramLabel = "all|PHASE[/WORK]",
      description =
          "Open these gates. On a terminal, any other gate is a prompt. Repeat it, or put commas between paths.")
  List<String> approve = new ArrayList<>();

  @Option(names = "--skip-waits", description = "Treat every timed wait as over.")
  boolean skipWaits;

  @Option(
      names = "--input",
      paramLabel = "KEY=VALUE",
      description = "Set an input, as a string. Repeat it for more.")
  Map<String, String> inputs = new TreeMap<>();

  @Option(
      names = "--revision",
      paramLabel = "TEXT",
      description = "What is being released. The default is the source's digest.")
  String revision = "";

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Keep releases and deployments in this folder between commands.")
  @Nullable Path state;

  @Option(
      names = "--in-place",
      description = "Run steps in the entry file's folder instead of a fresh copy.")
  boolean inPlace;

  @Option(
      names = "--ui",
      description =
          "Serve the live page until Ctrl-C. Gates are opened there, and not at a prompt.")
  boolean ui;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    if (inputs.containsKey("")) {
      throw new UsageException("--input needs a name before the =, as in --input image=shop:1.4");
    }
    if (revision.length() > Limits.REVISION_CHARS) {
      throw new UsageException(
          "--revision can have at most " + Limits.REVISION_CHARS + " characters");
    }
    if (state != null && state.toString().isEmpty()) {
      throw new UsageException("--state needs a folder");
    }
    ObjectNode json = Json.object();
    new TreeMap<>(inputs).forEach(json::put);
    List<String> gates =
        approve.stream().flatMap(Splitter.on(',').omitEmptyStrings()::splitToStream).toList();
    LocalRun.Options options =
        new LocalRun.Options(gates, skipWaits, json, revision, state, inPlace);
    List<LocalPackage> read =
        packages.stream()
            .map(path -> LocalPackage.read(path, Stream.ofNullable(state).toList()))
            .toList();
    picocli.CommandLine line = Objects.requireNonNull(spec).commandLine();
    return LocalRun.run(read, options, ui, Screen.ofProcess(line.getOut(), line.getErr())).number();
  }
}
