package dev.starlane.lang;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkThread;

/** Turns the evaluator's call stacks and failures into the author's terms. */
final class Tracebacks {
  private final Map<String, LoweredFile> files = new HashMap<>();

  void register(String path, LoweredFile file) {
    files.put(path, file);
  }

  /** Keeps the author's functions, and drops hooks and built-ins. */
  List<ScriptException.Frame> frames(List<StarlarkThread.CallStackEntry> stack) {
    List<ScriptException.Frame> frames = new ArrayList<>();
    for (StarlarkThread.CallStackEntry entry : stack) {
      LoweredFile file = files.get(entry.location.file());
      if (file != null && entry.location.line() > 0) {
        frames.add(file.frameAt(entry));
      }
    }
    return frames;
  }

  /** {@code fallback} is the position to blame when none of the author's code was running. */
  ScriptException translate(EvalException failure, Position fallback) {
    List<ScriptException.Frame> frames = frames(failure.getCallStack());
    if (failure.getCause() instanceof ScriptException inner) {
      frames.addAll(inner.traceback());
      return new ScriptException(inner.position(), inner.reason(), frames, inner.getCause());
    }
    String reason = requireNonNull(failure.getMessage());
    return located(reason.isEmpty() ? "failed" : reason, frames, fallback, failure);
  }

  ScriptException translate(Starlark.UncheckedEvalException failure, Position fallback) {
    Throwable cause = requireNonNull(failure.getCause());
    return located(reasonFor(cause), frames(failure.getCallStack()), fallback, cause);
  }

  private static String reasonFor(Throwable cause) {
    if (cause instanceof StackOverflowError) {
      return "values or calls are nested too deeply; does a value contain itself?";
    }
    // Messages of Java's own exceptions name Java classes, so the detail stays in the cause.
    return "this operation failed unexpectedly; a value may be too large, or of a kind it cannot take";
  }

  private static ScriptException located(
      String reason, List<ScriptException.Frame> frames, Position fallback, Throwable cause) {
    Position position = frames.isEmpty() ? fallback : frames.get(frames.size() - 1).position();
    return new ScriptException(position, reason, frames, cause);
  }
}
