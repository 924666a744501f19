package dev.starlane.sdk.check;

import static java.util.Objects.requireNonNull;

import dev.starlane.lang.Annotations;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Parameter;
import dev.starlane.lang.types.Restoration;
import dev.starlane.lang.types.Type;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.catalogue.Catalogue;
import dev.starlane.sdk.host.Availability;
import dev.starlane.sdk.link.RefLinker;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.InputValue;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.RefValue;
import dev.starlane.sdk.value.StepArguments;
import dev.starlane.sdk.value.WorkValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import net.starlark.java.eval.EvalException;
import org.jspecify.annotations.Nullable;

/** Follows each work item from its inputs through the functions that it calls and hands off to. */
final class ChainCheck {
  /** A function as some chain reaches it. The inputs are null when they cannot be known. */
  private record Visit(
      Position function, int phase, WorkKind kind, @Nullable Set<String> inputs, boolean certain) {}

  /** A check that reports by throwing. */
  private interface Rule {
    void require() throws ScriptException;
  }

  private final Evaluation evaluation;
  private final RefLinker linker;
  private final Map<Position, Findings> functions;
  private final List<Findings.Fault> faults = new ArrayList<>();
  private final Set<Visit> seen = new HashSet<>();
  private final Deque<Visit> queue = new ArrayDeque<>();
  private final Map<Position, ScriptException> unfilled = new LinkedHashMap<>();
  private final Set<Position> filled = new HashSet<>();

  ChainCheck(Evaluation evaluation, Map<Position, Findings> functions) {
    this.evaluation = evaluation;
    this.linker = new RefLinker(evaluation.phases());
    this.functions = functions;
  }

  /** Here a fault is certain when the release cannot succeed with it. */
  List<Findings.Fault> check() {
    for (int i = 0; i < evaluation.phases().size(); i++) {
      int phase = i;
      for (WorkValue work : evaluation.phases().get(phase).work()) {
        work.inputs()
            .forEach((name, input) -> holds(true, () -> linker.requireSource(phase, name, input)));
        Set<String> inputs = work.inputs().keySet();
        holds(true, () -> start(phase, work, work.function(), inputs, true));
        Callee down = work.down();
        if (down != null) {
          holds(true, () -> start(phase, work, down, inputs, false));
        }
        Callee onFailure = work.settings().onFailure();
        if (onFailure != null) {
          holds(
              true, () -> start(phase, work, onFailure, StepArguments.withFailure(inputs), false));
        }
      }
      holds(true, () -> linker.link(phase));
    }
    drain();
    // What no work is known to reach may have any inputs.
    functions.keySet().stream()
        .filter(
            Predicate.not(seen.stream().map(Visit::function).collect(Collectors.toSet())::contains))
        .forEach(
            at ->
                requireNonNull(functions.get(at))
                    .handovers()
                    .forEach(
                        each ->
                            follow(
                                each,
                                new Visit(
                                    at,
                                    evaluation.phases().size() - 1,
                                    WorkKind.DEPLOY,
                                    null,
                                    false),
                                false)));
    // Work items may share a function and take different branches. So a hand-off is reported
    // only if it fits none of them.
    unfilled.forEach(
        (at, error) -> {
          if (!filled.contains(at)) {
            faults.add(new Findings.Fault(error, false));
          }
        });
    return faults;
  }

  private void start(int phase, WorkValue work, Callee callee, Set<String> inputs, boolean up)
      throws ScriptException {
    ScriptFunction function = evaluation.functions().resolve(callee);
    if (holds(
            true, () -> StepArguments.requireFilled(function, inputs, work.kind(), work.position()))
        && up) {
      holds(true, () -> StepArguments.requireTaken(function, inputs, work.position()));
    }
    List<Type> types = function.annotations().map(Annotations::parameters).orElse(List.of());
    for (int slot = 0; slot < types.size(); slot++) {
      Parameter parameter = function.parameters().get(slot);
      InputValue input = work.inputs().get(parameter.name());
      String json = input == null ? null : input.json();
      Type type = types.get(slot);
      if (input != null && json != null && parameter.isNamed()) {
        holds(
            up && input.ref() == null,
            () -> requireFit(work, function, parameter.name(), type, json));
      }
    }
    reach(new Visit(function.position(), phase, work.kind(), inputs, up));
  }

  private static void requireFit(
      WorkValue work, ScriptFunction function, String name, Type type, String json)
      throws ScriptException {
    String subject = "input \"%s\" of %s()".formatted(name, function.name());
    Object value;
    try {
      value = Restoration.restore(type, JsonValues.frozenValue(json), name);
    } catch (EvalException e) {
      throw new ScriptException(
          work.position(), "%s must be %s, but in %s".formatted(subject, type, e.getMessage()));
    }
    Optional<Findings.Fault> fault =
        CallCheck.mismatch(
            type, InferredValue.ofValue(value), work.position(), name, subject, true);
    if (fault.isPresent()) {
      throw fault.get().error();
    }
  }

  private void drain() {
    for (Visit visit = queue.poll(); visit != null; visit = queue.poll()) {
      Findings found = functions.getOrDefault(visit.function(), new Findings());
      if (visit.certain()) {
        found.faults().stream().filter(Findings.Fault::certain).forEach(faults::add);
      }
      for (Findings.Use use : found.uses()) {
        boolean certain = visit.certain() && use.certain();
        Position definition = use.callee().definition();
        Catalogue.Builtin builtin = use.callee().builtin();
        if (definition != null) {
          reach(new Visit(definition, visit.phase(), visit.kind(), visit.inputs(), certain));
        } else if (certain && builtin != null && builtin.availability() == Availability.PLANNING) {
          faults.add(
              new Findings.Fault(
                  new ScriptException(
                      use.at(),
                      use.callee().name()
                          + "() declares the release, which is fixed before any step runs; use it at the top level"),
                  true));
        }
      }
      for (Findings.Handover handover : found.handovers()) {
        follow(handover, visit, true);
      }
    }
  }

  private void follow(Findings.Handover handover, Visit from, boolean onward) {
    boolean certain = from.certain() && handover.certain();
    Position at = handover.target().position();
    Set<String> inputs = handover.carriesInputs() ? from.inputs() : handover.inputs();
    try {
      ScriptFunction next = evaluation.functions().resolve(handover.target());
      if (inputs != null) {
        StepArguments.requireFilled(next, inputs, from.kind(), at);
        if (!handover.carriesInputs()) {
          StepArguments.requireTaken(next, inputs, at);
        }
      }
      for (Map.Entry<String, RefValue> ref : handover.refs().entrySet()) {
        linker.requireSource(from.phase(), ref.getKey(), new InputValue(ref.getValue(), null));
      }
      filled.add(at);
      if (onward) {
        // The outcome may yet be dropped or rejected, so nothing after it is certain.
        reach(new Visit(next.position(), from.phase(), from.kind(), inputs, false));
      }
    } catch (ScriptException e) {
      if (certain) {
        faults.add(new Findings.Fault(e, true));
      } else {
        unfilled.putIfAbsent(at, e);
      }
    }
  }

  private void reach(Visit visit) {
    if (seen.add(visit)) {
      queue.add(visit);
    }
  }

  private boolean holds(boolean certain, Rule rule) {
    try {
      rule.require();
      return true;
    } catch (ScriptException e) {
      faults.add(new Findings.Fault(e, certain));
      return false;
    }
  }
}
