package dev.starlane.sdk;

import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.value.AuthorFunctions;
import dev.starlane.sdk.value.Callee;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.PhaseValue;
import dev.starlane.sdk.value.WorkValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A package whose top level has run, for tools that read its steps and do not run them. */
public final class PackageOutline {
  /** A phase, with the text of its gate. */
  public record Section(
      String name,
      @Nullable String approval,
      @Nullable Integer maxParallel,
      boolean rollback,
      List<Item> work) {}

  /** A call or a deploy, with the functions that start its chains. */
  public record Item(
      String name,
      WorkKind kind,
      String annotation,
      ScriptFunction up,
      @Nullable ScriptFunction down,
      @Nullable ScriptFunction onFailure,
      boolean rollback) {}

  private final Secrets secrets = new Secrets();
  private final Evaluation evaluation;
  private final Object params;
  private final List<Section> phases = new ArrayList<>();

  public PackageOutline(Snapshot snapshot) throws ScriptException {
    evaluation = Evaluation.of(snapshot, Limits.PLANNING_TIME, secrets);
    params = JsonValues.frozen(snapshot.inputs());
    AuthorFunctions functions = evaluation.functions();
    for (PhaseValue phase : evaluation.phases()) {
      List<Item> items = new ArrayList<>();
      for (WorkValue work : phase.work()) {
        ScriptFunction down = work.down() == null ? null : functions.resolve(work.down());
        Callee onFailure = work.settings().onFailure();
        items.add(
            new Item(
                work.name(),
                work.kind(),
                work.annotation(),
                functions.resolve(work.function()),
                down,
                onFailure == null ? null : functions.resolve(onFailure),
                work.settings().rollback()));
      }
      phases.add(
          new Section(
              phase.name(),
              phase.approval(),
              phase.maxParallel(),
              phase.rollback(),
              List.copyOf(items)));
    }
  }

  public List<Section> phases() {
    return List.copyOf(phases);
  }

  public Collection<LoadedModule> modules() {
    return evaluation.interpreter().modules();
  }

  /** The value of {@code params}. */
  public Object params() {
    return params;
  }

  /** The function that a hand-off at this place means by a name. */
  public Optional<ScriptFunction> function(String name, Position place) {
    try {
      return Optional.of(evaluation.functions().resolve(new Callee(name, place)));
    } catch (ScriptException e) {
      return Optional.empty();
    }
  }

  /** What a chain's status calls the function after a hand-off. Empty if none can lead to it. */
  public Optional<String> stepName(ScriptFunction function) {
    return evaluation.functions().locate(function).map(FunctionRef::name);
  }

  /** Hides what the top level gave to {@code secret}. */
  public String mask(String text) {
    return secrets.mask(text);
  }
}
