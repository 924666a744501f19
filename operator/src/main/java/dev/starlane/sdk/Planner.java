package dev.starlane.sdk;

import dev.starlane.lang.LargeStack;
import dev.starlane.lang.ScriptFunction;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Work;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.check.Checker;
import dev.starlane.sdk.check.Problem;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.link.PhaseOrder;
import dev.starlane.sdk.link.RefLinker;
import dev.starlane.sdk.value.AuthorFunctions;
import dev.starlane.sdk.value.AuthorText;
import dev.starlane.sdk.value.PhaseValue;
import dev.starlane.sdk.value.StepArguments;
import dev.starlane.sdk.value.WorkValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Evaluates a snapshot into its plan, with nothing to read but the snapshot. */
public final class Planner {
  /** The operator holds a plan in memory, where it is far larger than when it is stored. */
  private static final int MOST_PLAN_CHARS = 16 * 1024 * 1024;

  private Planner() {}

  /**
   * Never throws for a bad package. Only the heap bounds its memory, and a built-in can outlast its
   * time limit, so the operator calls it through {@link PlannerMain}.
   */
  public static PlanResult plan(Snapshot snapshot) {
    Secrets secrets = new Secrets();
    return guarded(
        snapshot,
        secrets,
        () -> plan(snapshot, Evaluation.of(snapshot, Limits.PLANNING_TIME, secrets)));
  }

  /** As {@link #plan}, but also refuses a release that the {@link Checker} knows must fail. */
  public static PlanResult planChecked(Snapshot snapshot) {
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

  /** Turns whatever a bad package makes the work throw into a refusal. */
  public static PlanResult guarded(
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

  public static PlanResult plan(Snapshot snapshot, Evaluation evaluation) throws ScriptException {
    Plan plan = plan(evaluation);
    if (Json.write(plan).length() > MOST_PLAN_CHARS
        || plan.toBytes().length > Limits.STORED_BYTES) {
      return PlanResult.failed(
          "%s: the plan is over the limit of %d MiB, or %d KiB compressed; declare less work, or smaller inputs"
              .formatted(
                  snapshot.source().entry(), MOST_PLAN_CHARS >> 20, Limits.STORED_BYTES / 1024));
    }
    return PlanResult.of(plan);
  }

  private static Plan plan(Evaluation evaluation) throws ScriptException {
    RefLinker linker = new RefLinker(evaluation.phases());
    List<PlannedPhase> planned = new ArrayList<>();
    String buildPhase = null;
    for (PhaseValue phase : evaluation.phases()) {
      List<RefLinker.Linked> links = linker.link(planned.size());
      List<Work> work = new ArrayList<>();
      for (WorkValue item : phase.work()) {
        work.add(work(item, links.get(work.size()), buildPhase, evaluation.functions()));
      }
      planned.add(
          new PlannedPhase(phase.name(), phase.approval(), phase.maxParallel(), List.copyOf(work)));
      if (work.stream()
          .anyMatch(item -> item.kind() == WorkKind.CALL && item.name().equals(PhaseOrder.BUILD))) {
        buildPhase = phase.name();
      }
    }
    return new Plan(List.copyOf(planned), evaluation.registered());
  }

  private static Work work(
      WorkValue work,
      RefLinker.Linked linked,
      @Nullable String buildPhase,
      AuthorFunctions functions)
      throws ScriptException {
    Set<String> inputs = work.inputs().keySet();
    ScriptFunction function = functions.resolve(work.function());
    StepArguments.requireFilled(function, inputs, work.kind(), work.position());
    StepArguments.requireTaken(function, inputs, work.position());
    ScriptFunction down = work.down() == null ? null : functions.resolve(work.down());
    if (down != null) {
      StepArguments.requireFilled(down, inputs, work.kind(), work.position());
    }
    Duration timeout = work.settings().timeout();
    return new Work(
        work.name(),
        work.kind(),
        new FunctionRef(function.name(), null),
        down == null ? null : new FunctionRef(down.name(), null),
        work.annotation(),
        List.copyOf(linked.inputs()),
        buildPhase,
        List.copyOf(linked.after()),
        work.settings().runner(),
        timeout == null ? null : Long.valueOf(timeout.plusMillis(999).toSeconds()),
        work.settings().retries());
  }
}
