package dev.starlane.sdk.check;

import com.google.common.collect.Streams;
import com.google.common.graph.Traverser;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.WorkValue;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds work that would clean up after an abort, and not after a failure. */
final class CleanupCheck {
  private final Evaluation evaluation;
  private final Map<Position, Findings> functions;
  private final Map<Position, Optional<Position>> onAbortByFirstStep = new HashMap<>();

  CleanupCheck(Evaluation evaluation, Map<Position, Findings> functions) {
    this.evaluation = evaluation;
    this.functions = functions;
  }

  /** One for each place in the source, however much work a loop declares there. */
  List<ScriptException> warnings() {
    Map<Position, ScriptException> byPlace = new LinkedHashMap<>();
    evaluation.phases().stream()
        .flatMap(phase -> phase.work().stream())
        .filter(work -> work.settings().onFailure() == null)
        .forEach(
            work ->
                // An on_failure does not follow a down, so it is no cure for a down's on_abort.
                definition(work.function())
                    .flatMap(first -> onAbortByFirstStep.computeIfAbsent(first, this::onAbortFrom))
                    .ifPresent(at -> byPlace.putIfAbsent(work.position(), warning(work, at))));
    return List.copyOf(byPlace.values());
  }

  private Optional<Position> onAbortFrom(Position first) {
    return Streams.stream(Traverser.<Position>forGraph(this::reachedFrom).breadthFirst(first))
        .flatMap(function -> findings(function).onAborts().stream())
        .findFirst();
  }

  private List<Position> reachedFrom(Position function) {
    Findings found = findings(function);
    return Stream.concat(
            found.uses().stream().flatMap(use -> Stream.ofNullable(use.callee().definition())),
            found.handovers().stream().flatMap(next -> definition(next.target()).stream()))
        .toList();
  }

  private Findings findings(Position function) {
    return functions.getOrDefault(function, new Findings());
  }

  /** Empty for a name that no function has, which {@link ChainCheck} reports. */
  private Optional<Position> definition(Callee callee) {
    try {
      return Optional.of(evaluation.functions().resolve(callee).position());
    } catch (ScriptException e) {
      return Optional.empty();
    }
  }

  private static ScriptException warning(WorkValue work, Position onAbort) {
    return new ScriptException(
        work.position(),
        ("this %s has an on_abort (%s) but no on_failure, so nothing cleans up when a step fails,"
                + " times out or loses its pod. Add on_failure = FUNCTION here; it also runs after an abort.")
            .formatted(work.kind() == WorkKind.CALL ? "call" : "deploy", onAbort));
  }
}
