package dev.starlane.testing;

import dev.starlane.lang.Interpreter;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/** One run of one test: its time, its output, and the fault that has decided it. */
final class TestRun {
  private final Interpreter interpreter;
  private final Transcript output;
  private final TestLimits limit;
  private final long start = System.nanoTime();
  private @Nullable EvalException fault;

  TestRun(Interpreter interpreter, Transcript output, TestLimits limit) {
    this.interpreter = interpreter;
    this.output = output;
    this.limit = limit;
  }

  void print(String line) {
    output.add(line);
  }

  Object call(Object function, Object argument) throws ScriptException {
    return interpreter.call(function, List.of(argument), Map.of());
  }

  int mostSteps() {
    return limit.steps();
  }

  Duration timeLeft() {
    return limit.time().minusNanos(System.nanoTime() - start);
  }

  /** The first fault stands, and nothing that the test or a step does can take it back. */
  void fail(EvalException cause) {
    if (fault == null) {
      fault = cause;
    }
  }

  boolean hasFailed() {
    if (timeLeft().isNegative()) {
      fail(
          Starlark.errorf(
              "the test ran past its limit of %s; does a step or the release never end? --timeout sets the limit",
              Durations.format(limit.time())));
    }
    return fault != null;
  }

  void raiseFault() throws EvalException {
    if (hasFailed()) {
      throw Objects.requireNonNull(fault);
    }
  }
}
