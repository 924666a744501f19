package dev.starlane.sdk.builtin;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.Interpreter;
import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.sdk.host.ModuleContext;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.link.PhaseOrder;
import dev.starlane.sdk.modules.SdkModules;
import dev.starlane.sdk.value.AuthorFunctions;
import dev.starlane.sdk.value.Declaration;
import dev.starlane.sdk.value.Fields;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.PhaseValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;

/**
 * A snapshot whose top level has run: where planning and every step begin.
 *
 * @param phases in the order they run
 */
public record Evaluation(
    Interpreter interpreter,
    Stage stage,
    AuthorFunctions functions,
    List<PhaseValue> phases,
    List<TargetEnvironment> registered) {

  /** The limit also covers whatever is called afterwards. */
  public static Evaluation of(Snapshot snapshot, Duration timeLimit, Secrets secrets)
      throws ScriptException {
    return of(snapshot, timeLimit, secrets, Set.of());
  }

  /** For the check, which goes on past undefined names: each of {@code standIns} is None. */
  public static Evaluation of(
      Snapshot snapshot, Duration timeLimit, Secrets secrets, Set<String> standIns)
      throws ScriptException {
    Stage stage = new Stage();
    EnvironmentBuiltins environments = new EnvironmentBuiltins(stage, snapshot.environments());
    PlanBuiltins plan = new PlanBuiltins(stage, environments);
    Map<String, Object> names = predeclared(snapshot, stage, environments, plan, secrets);
    standIns.forEach(name -> names.put(name, Starlark.NONE));
    Interpreter interpreter =
        new Interpreter(
            snapshot.source().files(),
            names,
            text -> stage.step().ifPresent(step -> step.host().print(text)));
    interpreter.setTimeLimit(timeLimit);
    LoadedModule entry = interpreter.load(snapshot.source().entry());
    AuthorFunctions functions = new AuthorFunctions(entry, interpreter.modules());

    List<Declaration> declarations = plan.declarations();
    ScriptFunction release = functions.inEntry("release").orElse(null);
    if (release != null && leavesPlanTo(release, declarations)) {
      Object returned = interpreter.call(release, List.of(environments.environments()), Map.of());
      declarations = phasesIn(returned, release);
    }
    return new Evaluation(
        interpreter,
        stage,
        functions,
        new PhaseOrder(functions).phases(declarations),
        environments.registered());
  }

  /** What every package is given, bound to an empty one. */
  public static Map<String, Object> predeclaredNames() {
    Snapshot empty =
        new Snapshot(
            "",
            1,
            "",
            new Source(Source.DEFAULT_ENTRY, new TreeMap<>()),
            Json.EMPTY_OBJECT,
            List.of());
    return namesOf(empty);
  }

  /** What that package is given, with nothing declared yet. */
  public static Map<String, Object> namesOf(Snapshot snapshot) {
    Stage stage = new Stage();
    EnvironmentBuiltins environments = new EnvironmentBuiltins(stage, snapshot.environments());
    return predeclared(
        snapshot, stage, environments, new PlanBuiltins(stage, environments), new Secrets());
  }

  private static Map<String, Object> predeclared(
      Snapshot snapshot,
      Stage stage,
      EnvironmentBuiltins environments,
      PlanBuiltins plan,
      Secrets secrets) {
    ImmutableMap.Builder<String, Object> methods = ImmutableMap.builder();
    for (Object builtins :
        List.of(
            environments,
            plan,
            new InputBuiltins(),
            new StepBuiltins(stage),
            new SecretBuiltins(secrets))) {
      Starlark.addMethods(methods, builtins);
    }
    Map<String, Object> names = new HashMap<>(methods.buildOrThrow());
    names.put("task", requireNonNull(names.get("call")));
    names.put("outputs", requireNonNull(names.get("inputs")));
    names.putAll(new Fields.Globals(JsonValues.frozen(snapshot.inputs())).byName());

    names.putAll(
        SdkModules.names(
            new ModuleContext(snapshot.source(), () -> stage.step().map(RunningStep::host))));
    return names;
  }

  /**
   * Whether the function {@code release} declares the phases, as in Ocuroot's first generation. If
   * the top level declared only empty phases, it does so only when it takes {@code environments}:
   * otherwise it may be an ordinary step of that name.
   */
  private static boolean leavesPlanTo(ScriptFunction release, List<Declaration> declarations) {
    boolean noWork =
        declarations.stream()
            .allMatch(
                each -> each instanceof PhaseValue phase && !phase.shorthand().declaresWork());
    return declarations.isEmpty()
        || (noWork
            && release.parameters().stream().anyMatch(each -> each.name().equals("environments")));
  }

  private static List<Declaration> phasesIn(Object returned, ScriptFunction release)
      throws ScriptException {
    if (!(returned instanceof Sequence<?> items)) {
      throw notPhases(release, "a value of type " + Starlark.type(returned));
    }
    List<Declaration> declarations = new ArrayList<>();
    for (Object item : items) {
      if (!(item instanceof Declaration declaration)) {
        throw notPhases(release, "a list with an item of type " + Starlark.type(item));
      }
      declarations.add(declaration);
    }
    return declarations;
  }

  private static ScriptException notPhases(ScriptFunction release, String returned) {
    return new ScriptException(
        release.position(), "release() must return a list of phases, not " + returned);
  }
}
