package dev.starlane.flow.phase;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;

import dev.starlane.api.CleanupState;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.status.Progress;
import dev.starlane.flow.status.StatusMessages;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** How a phase is going, from how its work is. */
public final class PhaseProgress {
  static final List<State> BUSIEST_FIRST =
      List.of(State.RUNNING, State.PENDING, State.WAITING, State.AWAITING_APPROVAL, State.BLOCKED);
  static final List<State> TOLD_FIRST =
      List.of(State.BLOCKED, State.AWAITING_APPROVAL, State.WAITING, State.PENDING, State.RUNNING);
  static final List<State> WORST_FIRST = List.of(State.FAILED, State.ABORTED, State.SUPERSEDED);

  private static final Set<String> FOLLOW_OTHERS = Set.of(Reasons.NOT_STARTED, Reasons.ROLLED_BACK);

  private PhaseProgress() {}

  static Progress of(List<WorkStatus> work, int total, int supersededBy) {
    List<WorkStatus> open = open(work);
    return open.isEmpty() ? ended(work, total, supersededBy) : underWay(work, open);
  }

  /** Whether the first part of the phase's message is about that one work item, and so names it. */
  public static boolean beginsWithWork(List<WorkStatus> work, String name) {
    List<WorkStatus> open = open(work);
    if (open.isEmpty()) {
      return names(worst(work)).equals(List.of(name));
    }
    return failed(work).isEmpty()
        && withMessages(open).limit(1).anyMatch(first -> names(first).equals(List.of(name)));
  }

  private static Progress ended(List<WorkStatus> work, int total, int supersededBy) {
    List<WorkStatus> causes = worst(work);
    if (!causes.isEmpty()) {
      return new Progress(causes.get(0).state(), causes.get(0).reason(), describe(causes));
    }
    if (in(work, State.SUCCEEDED).size() == total) {
      return new Progress(State.SUCCEEDED, Reasons.SUCCEEDED, "all work succeeded");
    }
    return supersededBy > 0
        ? Progress.of(Superseding.by(supersededBy))
        : new Progress(State.RUNNING, Reasons.STARTING, "starting");
  }

  private static Progress underWay(List<WorkStatus> work, List<WorkStatus> open) {
    List<String> parts = new ArrayList<>();
    List<String> failed = failed(work);
    if (!failed.isEmpty()) {
      parts.add(StatusMessages.some(failed) + " did not succeed");
    }
    withMessages(open).map(PhaseProgress::describe).forEach(parts::add);
    List<String> running = names(open.stream().filter(item -> item.message().isEmpty()).toList());
    if (!running.isEmpty()) {
      parts.add("running " + StatusMessages.some(running));
    }
    WorkStatus lead =
        open.stream().min(comparingInt(item -> BUSIEST_FIRST.indexOf(item.state()))).orElseThrow();
    List<WorkStatus> blocked = in(open, State.BLOCKED);
    boolean starting = lead.state() == State.PENDING && lead.message().isEmpty();
    String reason = starting ? Reasons.STEP_RUNNING : lead.reason();
    return new Progress(
        starting ? State.RUNNING : lead.state(),
        blocked.isEmpty() ? reason : blocked.get(0).reason(),
        String.join("; ", parts));
  }

  /**
   * The work that ended worst, with any that only followed other work last. Empty if all ended
   * well.
   */
  private static List<WorkStatus> worst(List<WorkStatus> work) {
    return byState(work, WORST_FIRST).findFirst().orElse(List.of()).stream()
        .sorted(
            comparing((WorkStatus item) -> FOLLOW_OTHERS.contains(item.reason()))
                .thenComparing(item -> item.cleanup() != CleanupState.FAILED))
        .toList();
  }

  /** The work that has something to say, by state. */
  private static Stream<List<WorkStatus>> withMessages(List<WorkStatus> open) {
    return byState(open.stream().filter(item -> !item.message().isEmpty()).toList(), TOLD_FIRST);
  }

  private static Stream<List<WorkStatus>> byState(List<WorkStatus> work, List<State> states) {
    return states.stream().map(state -> in(work, state)).filter(alike -> !alike.isEmpty());
  }

  private static List<WorkStatus> open(List<WorkStatus> work) {
    return work.stream().filter(PhaseWork::isUnderWay).toList();
  }

  private static List<String> failed(List<WorkStatus> work) {
    return names(work.stream().filter(item -> item.state().retryable()).toList());
  }

  /** The first item's message, and how many more are in the same state. */
  private static String describe(List<WorkStatus> alike) {
    WorkStatus first = alike.get(0);
    String more = alike.size() == 1 ? "" : " (and " + (alike.size() - 1) + " more)";
    return first.name() + more + ": " + first.message();
  }

  private static List<WorkStatus> in(List<WorkStatus> work, State state) {
    return work.stream().filter(item -> item.state() == state).toList();
  }

  private static List<String> names(List<WorkStatus> work) {
    return work.stream().map(WorkStatus::name).toList();
  }
}
