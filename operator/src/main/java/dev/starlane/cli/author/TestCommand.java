package dev.starlane.cli.author;

import dev.starlane.cli.terminal.ErrorMessages;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.plan.Durations;
import dev.starlane.source.UsageException;
import dev.starlane.testing.JunitXml;
import dev.starlane.testing.TestFile;
import dev.starlane.testing.TestFinder;
import dev.starlane.testing.TestLimits;
import dev.starlane.testing.TestResult;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code starlane test}: finds test files, runs them and reports. */
@Command(
    name = "test",
    sortOptions = false,
    description = {
      "Run the test_* functions of *_test.star files.",
      "Releases run in memory, with scripted effects and a fake clock."
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Every test passed.",
      "1:A test failed.",
      "2:Invalid test file, package or usage."
    })
public final class TestCommand implements Callable<Integer> {
  private static final int LAST_LINES = 40;

  @Parameters(
      paramLabel = "PATH",
      description = "A test file, or a folder to search. The default is the working folder.")
  List<Path> paths = new ArrayList<>();

  @Option(
      names = "--filter",
      paramLabel = "TEXT",
      description = "Run only the tests whose names hold this text.")
  String filter = "";

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the results there as JUnit XML.")
  @Nullable Path junit;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "The real time that one test may take. The default is 1m.")
  String timeout = "1m";

  @Option(
      names = "--max-steps",
      paramLabel = "N",
      description = "The steps that one call or deploy may run. The default is 500.")
  int maxSteps = 500;

  @Option(
      names = {"-v", "--verbose"},
      description = "Show all that was printed, also by tests that pass.")
  boolean verbose;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    TestLimits limit = limit();
    List<Path> files =
        (paths.isEmpty() ? List.of(Path.of(".")) : paths)
            .stream().flatMap(path -> TestFinder.under(path).stream()).distinct().toList();
    Map<String, List<TestResult>> byFile = new LinkedHashMap<>();
    for (Path file : files) {
      run(
          file,
          limit,
          result -> {
            if (!byFile.containsKey(file.toString())) {
              out.println(Printable.line(file.toString()));
            }
            byFile.computeIfAbsent(file.toString(), unused -> new ArrayList<>()).add(result);
            show(result, out);
          });
    }
    if (byFile.isEmpty()) {
      throw new UsageException("no test's name holds \"" + filter + "\"");
    }
    List<TestResult.Kind> kinds =
        byFile.values().stream().flatMap(List::stream).map(TestResult::kind).toList();
    int failed = Collections.frequency(kinds, TestResult.Kind.FAILED);
    int invalid = Collections.frequency(kinds, TestResult.Kind.INVALID);
    out.println(
        (kinds.size() - failed - invalid)
            + " passed, "
            + failed
            + " failed"
            + (invalid > 0 ? ", " + invalid + " invalid" : ""));
    if (junit != null) {
      write(junit, JunitXml.of(byFile));
    }
    return (invalid > 0 ? ExitCode.INVALID : failed > 0 ? ExitCode.FAILED : ExitCode.SUCCEEDED)
        .number();
  }

  private void run(Path file, TestLimits limit, Consumer<TestResult> results) {
    try {
      TestFinder.Located located = TestFinder.locate(file);
      TestFile.run(
          located.subject(), located.path(), name -> name.contains(filter), limit, results);
    } catch (UsageException e) {
      results.accept(
          new TestResult(
              TestFile.LOADING,
              TestResult.Kind.INVALID,
              String.valueOf(e.getMessage()),
              "",
              Duration.ZERO));
    }
  }

  private void show(TestResult result, PrintWriter out) {
    String word =
        switch (result.kind()) {
          case PASSED -> "  ok      ";
          case FAILED -> "  FAILED  ";
          case INVALID -> "  INVALID ";
        };
    out.println(word + Printable.line(result.name()));
    out.print(Printable.text(result.report()).indent(4));
    if ((verbose || result.kind() != TestResult.Kind.PASSED) && !result.output().isEmpty()) {
      List<String> lines = Printable.text(result.output()).lines().toList();
      int skipped = verbose ? 0 : Math.max(0, lines.size() - LAST_LINES);
      out.println(
          skipped == 0 ? "    Output:" : "    The end of the output (--verbose shows all):");
      lines.stream().skip(skipped).forEach(line -> out.println("      " + line));
    }
    out.flush();
  }

  private TestLimits limit() {
    if (maxSteps < 1) {
      throw new UsageException("--max-steps must be at least 1");
    }
    try {
      return new TestLimits(Durations.parse(timeout), maxSteps);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--timeout: " + e.getMessage());
    }
  }

  private static void write(Path file, String xml) {
    try {
      Path folder = file.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.write(file, xml.getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UsageException("--junit: cannot write " + file + ": " + ErrorMessages.describe(e));
    }
  }
}
