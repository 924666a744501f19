package dev.starlane.testing;

import com.google.common.base.Throwables;
import dev.starlane.lang.Interpreter;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.builtin.Evaluation;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import net.starlark.java.eval.StarlarkCallable;

/** Runs the {@code test_*} functions of one file, each in a world of its own. */
public final class TestFile {
  /** The name of the result that stands for a file whose tests cannot run. */
  public static final String LOADING = "(load)";

  private final TestedPackage subject;
  private final TestLimits limit;
  private final Interpreter interpreter;
  private Transcript output = new Transcript();

  private TestFile(TestedPackage subject, TestLimits limit) {
    this.subject = subject;
    this.limit = limit;
    Snapshot snapshot =
        new Snapshot(subject.name(), 1, "", subject.source(), Json.EMPTY_OBJECT, List.of());
    this.interpreter =
        new Interpreter(subject.source().files(), Evaluation.namesOf(snapshot), this::print);
  }

  /**
   * Reports each test as it ends.
   *
   * @param path from the source root
   */
  public static void run(
      TestedPackage subject,
      String path,
      Predicate<String> wanted,
      TestLimits limit,
      Consumer<TestResult> results) {
    new TestFile(subject, limit).runAll(path, wanted, results);
  }

  private void print(String text) {
    output.add(text);
  }

  private void runAll(String path, Predicate<String> wanted, Consumer<TestResult> results) {
    Map<String, Object> tests = new LinkedHashMap<>();
    try {
      interpreter.setTimeLimit(limit.time());
      tests.putAll(interpreter.load(path).globals());
      tests
          .entrySet()
          .removeIf(
              global ->
                  !global.getKey().startsWith("test_")
                      || !(global.getValue() instanceof StarlarkCallable));
      if (tests.isEmpty()) {
        throw new ScriptException(
            new Position(path, 1, 1), "this file defines no function whose name begins with test_");
      }
    } catch (ScriptException e) {
      results.accept(
          new TestResult(
              LOADING, TestResult.Kind.INVALID, e.report(), output.text(), Duration.ZERO));
      return;
    }
    tests.forEach(
        (name, function) -> {
          if (wanted.test(name)) {
            results.accept(runOne(name, function));
          }
        });
  }

  private TestResult runOne(String name, Object function) {
    output = new Transcript();
    long start = System.nanoTime();
    interpreter.setTimeLimit(limit.time());
    TestRun testRun = new TestRun(interpreter, output, limit);
    boolean bare = ScriptFunction.of(function).filter(it -> it.parameters().isEmpty()).isPresent();
    TestResult.Kind kind = TestResult.Kind.FAILED;
    String report = "";
    try {
      interpreter.call(
          function, bare ? List.of() : List.of(new Tester(subject, testRun)), Map.of());
      kind = TestResult.Kind.PASSED;
    } catch (ScriptException e) {
      report = e.report();
      if (Throwables.getCausalChain(e).stream().anyMatch(TestedPackage.Invalid.class::isInstance)) {
        kind = TestResult.Kind.INVALID;
      }
    } catch (OutOfMemoryError e) {
      report = "the test ran out of memory; look for a huge string or list";
    }
    return new TestResult(
        name, kind, report, output.text(), Duration.ofNanos(System.nanoTime() - start));
  }
}
