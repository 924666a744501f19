package dev.starlane.sdk;

import dev.starlane.lang.LargeStack;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.check.Checker;
import dev.starlane.sdk.check.Problem;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.link.PlanBuilder;
import dev.starlane.sdk.value.AuthorText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Evaluates a snapshot into its plan, with nothing to read but the snapshot. */
public final class Planner {
  /** The operator holds a plan in memory, where it is far larger than when it is stored. */
  private static final int MOST_PLAN_CHARS = 16 * 1024 * 1024;

  private Planner() {}

  /**
   * The plan, as the operator and {@code starlane test} both make it. It also refuses a release
   * that the {@link Checker} knows must fail.
   *
   * <p>Never throws for a bad package. Only the heap bounds its memory, and a built-in can outlast
   * its time limit, so the operator calls it through {@link PlannerMain}.
   */
  public static PlanResult plan(Snapshot snapshot) {
    Secrets secrets = new Secrets();
    return guarded(
        snapshot,
        secrets,
        () -> {
          Evaluation evaluation = Evaluation.of(snapshot, Limits.PLANNING_TIME, secrets);
          List<Problem> problems = Checker.certain(snapshot, evaluation, secrets);
          return problems.isEmpty()
              ? plan(snapshot, evaluation)
              : PlanResult.failed(
                  AuthorText.report(
                      problems.stream().map(Problem::report).collect(Collectors.joining("\n"))));
        });
  }

  /** For drawing a package, which is of use even when one of its steps must fail. */
  public static PlanResult planWithoutChecker(Snapshot snapshot) {
    Secrets secrets = new Secrets();
    return guarded(
        snapshot,
        secrets,
        () -> plan(snapshot, Evaluation.of(snapshot, Limits.PLANNING_TIME, secrets)));
  }

  /**
   * Every error and warning, by file and line, also those that may never show. Never throws for a
   * bad package.
   */
  public static List<Problem> check(Snapshot snapshot) {
    Secrets secrets = new Secrets();
    List<Problem> problems = new ArrayList<>();
    PlanResult result =
        guarded(
            snapshot,
            secrets,
            () -> {
              Checker.Result found = Checker.all(snapshot, secrets);
              problems.addAll(found.problems());
              Evaluation evaluation = found.evaluation();
              return evaluation != null && problems.stream().noneMatch(Problem::failsCheck)
                  ? plan(snapshot, evaluation)
                  : PlanResult.failed("");
            });
    String error = result.error();
    if (problems.stream().noneMatch(Problem::failsCheck) && error != null) {
      problems.add(Problem.inPackage(snapshot.source().entry(), error));
    }
    return List.copyOf(problems);
  }

  /** Turns whatever a bad package makes the work throw into a refusal. */
  private static PlanResult guarded(
      Snapshot snapshot, Secrets secrets, LargeStack.Work<PlanResult> work) {
    String entry = snapshot.source().entry();
    if (snapshot.source().size() > Limits.SOURCE_BYTES) {
      return PlanResult.failed(
          "%s: the source is %d bytes, over the limit of %d KiB"
              .formatted(entry, snapshot.source().size(), Limits.SOURCE_BYTES / 1024));
    }
    try {
      return LargeStack.call(work);
    } catch (ScriptException e) {
      return PlanResult.failed(AuthorText.report(secrets.mask(e.report())));
    } catch (OutOfMemoryError e) {
      return PlanResult.failed(
          "%s: planning needs more memory than the limit of %d MiB; look for a huge string or list"
              .formatted(entry, Limits.PLANNING_HEAP_MIB));
    } catch (StackOverflowError e) {
      return PlanResult.failed(
          "%s: something is nested deeper than the limit of %d".formatted(entry, Limits.NESTING));
    } catch (RuntimeException e) {
      return PlanResult.failed(AuthorText.line(entry + ": cannot be planned: " + e.getMessage()));
    }
  }

  private static PlanResult plan(Snapshot snapshot, Evaluation evaluation) throws ScriptException {
    Plan plan =
        PlanBuilder.build(evaluation.phases(), evaluation.functions(), evaluation.registered());
    if (Json.write(plan).length() > MOST_PLAN_CHARS
        || plan.toBytes().length > Limits.STORED_BYTES) {
      return PlanResult.failed(
          "%s: the plan is over the limit of %d MiB, or %d KiB compressed; declare less work, or smaller inputs"
              .formatted(
                  snapshot.source().entry(), MOST_PLAN_CHARS >> 20, Limits.STORED_BYTES / 1024));
    }
    return PlanResult.of(plan);
  }
}
