package dev.starlane.sdk.check;

import dev.starlane.lang.LoadedModule;
import dev.starlane.lang.builtin.Universe;
import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.syntax.Variable;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.value.AuthorText;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what is wrong with a package, in every function, without running a step. */
public final class Checker {
  private final Snapshot snapshot;
  private final Map<String, Object> predeclared = new HashMap<>(Universe.names());
  private final ParsedFiles files;

  private Checker(Snapshot snapshot) {
    this.snapshot = snapshot;
    predeclared.putAll(Evaluation.predeclaredNames());
    files =
        new ParsedFiles(snapshot.source().entry(), snapshot.source().files(), predeclared.keySet());
  }

  /**
   * What the check of a whole package found.
   *
   * @param evaluation absent when the top level does not run
   */
  public record Result(List<Problem> problems, @Nullable Evaluation evaluation) {}

  /** Every problem, by file and line. */
  public static Result all(Snapshot snapshot, Secrets secrets) {
    Checker checker = new Checker(snapshot);
    List<ScriptException> errors = new ArrayList<>(checker.files.errors());
    List<ScriptException> warnings = new ArrayList<>();
    Evaluation evaluation = checker.evaluate(secrets, errors, warnings);
    return new Result(problems(errors, warnings, secrets), evaluation);
  }

  /** The problems with which a release of this evaluation cannot succeed. */
  public static List<Problem> certain(Snapshot snapshot, Evaluation evaluation, Secrets secrets) {
    Map<Position, Findings> functions =
        new Checker(snapshot).read(evaluation.interpreter().modules());
    return problems(
        new ChainCheck(evaluation, functions)
            .check().stream().filter(Findings.Fault::certain).map(Findings.Fault::error).toList(),
        List.of(),
        secrets);
  }

  /** Undefined names get a stand-in, so that one slip in a function does not hide the plan's. */
  private @Nullable Evaluation evaluate(
      Secrets secrets, List<ScriptException> errors, List<ScriptException> warnings) {
    Evaluation evaluation;
    try {
      evaluation = Evaluation.of(snapshot, Limits.PLANNING_TIME, secrets, files.undefinedNames());
    } catch (ScriptException failure) {
      addFaults(read(List.of()), errors);
      if (files.errors().isEmpty()
          && errors.stream().noneMatch(error -> explains(error, failure))) {
        errors.add(failure);
      }
      return null;
    }
    Map<Position, Findings> functions = read(evaluation.interpreter().modules());
    addFaults(functions, errors);
    new ChainCheck(evaluation, functions).check().forEach(fault -> errors.add(fault.error()));
    warnings.addAll(new CleanupCheck(evaluation, functions).warnings());
    return evaluation;
  }

  private static boolean explains(ScriptException error, ScriptException failure) {
    return Stream.concat(
            Stream.of(failure.position()),
            failure.traceback().stream().map(ScriptException.Frame::position))
        .anyMatch(
            at ->
                at.file().equals(error.position().file()) && at.line() == error.position().line());
  }

  private static void addFaults(Map<Position, Findings> functions, List<ScriptException> errors) {
    functions.values().forEach(found -> found.faults().forEach(fault -> errors.add(fault.error())));
  }

  private Map<Position, Findings> read(Collection<LoadedModule> ran) {
    Map<String, LoadedModule> modules = new HashMap<>();
    ran.forEach(module -> modules.put(module.path(), module));
    Members members = new Members(predeclared);
    Map<Variable, InferredValue> variables = new HashMap<>();
    Map<Position, Findings> functions = new LinkedHashMap<>();
    for (ParsedFiles.ParsedFile file : files.all()) {
      new BodyCheck(
              file, files, modules.get(file.tree().source().path()), members, variables, functions)
          .check();
    }
    return functions;
  }

  private static Problem problem(
      Problem.Severity severity, ScriptException found, Secrets secrets) {
    ScriptException shown =
        severity == Problem.Severity.WARNING
            ? new ScriptException(found.position(), "warning: " + found.reason())
            : found;
    return new Problem(
        severity,
        found.position().file(),
        found.position().line(),
        found.position().column(),
        AuthorText.report(secrets.mask(found.reason())),
        AuthorText.report(secrets.mask(shown.report())));
  }

  private static List<Problem> problems(
      List<ScriptException> errors, List<ScriptException> warnings, Secrets secrets) {
    return Stream.concat(
            errors.stream().map(it -> problem(Problem.Severity.ERROR, it, secrets)),
            warnings.stream().map(it -> problem(Problem.Severity.WARNING, it, secrets)))
        .distinct()
        .sorted(
            Comparator.comparing(Problem::file)
                .thenComparingInt(Problem::line)
                .thenComparingInt(Problem::column))
        .toList();
  }
}
