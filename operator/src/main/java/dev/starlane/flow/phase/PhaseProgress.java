package dev.starlane.flow.phase;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;

import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.status.Progress;
import dev.starlane.flow.status.StatusMessages;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** How a phase is going, from how its work is. */
final class PhaseProgress {
  private static final List<State> BUSIEST_FIRST =
      List.of(State.RUNNING, State.PENDING, State.WAITING, State.AWAITING_APPROVAL, State.BLOCKED);

  private PhaseProgress() {}

  static Progress of(List<WorkStatus> work, int total, int supersededBy) {
    List<WorkStatus> open = work.stream().filter(PhaseWork::isUnderWay).toList();
    return open.isEmpty() ? ended(work, total, supersededBy) : underWay(work, open);
  }

  private static Progress ended(List<WorkStatus> work, int total, int supersededBy) {
    for (State state : List.of(State.FAILED, State.ABORTED, State.SUPERSEDED)) {
      List<WorkStatus> causes =
          in(work, state).stream()
              .sorted(comparing(item -> item.reason().equals(Reasons.NOT_STARTED)))
              .toList();
      if (!causes.isEmpty()) {
        return new Progress(state, causes.get(0).reason(), describe(causes));
      }
    }
    if (in(work, State.SUCCEEDED).size() == total) {
      return new Progress(State.SUCCEEDED, Reasons.SUCCEEDED, "all work succeeded");
    }
    return supersededBy > 0
        ? Progress.of(Chains.superseded("release " + supersededBy))
        : new Progress(State.RUNNING, Reasons.STARTING, "starting");
  }

  private static Progress underWay(List<WorkStatus> work, List<WorkStatus> open) {
    WorkStatus lead =
        open.stream().min(comparingInt(item -> BUSIEST_FIRST.indexOf(item.state()))).orElseThrow();
    List<WorkStatus> blocked = in(open, State.BLOCKED);
    List<String> parts = new ArrayList<>();
    List<String> failed = names(work.stream().filter(item -> item.state().retryable()).toList());
    if (!failed.isEmpty()) {
      parts.add(StatusMessages.some(failed) + " did not succeed");
    }
    Predicate<WorkStatus> plain = item -> item.message().isEmpty();
    for (State state :
        List.of(
            State.BLOCKED, State.AWAITING_APPROVAL, State.WAITING, State.PENDING, State.RUNNING)) {
      List<WorkStatus> telling = in(open, state).stream().filter(plain.negate()).toList();
      if (!telling.isEmpty()) {
        parts.add(describe(telling));
      }
    }
    List<String> running = names(open.stream().filter(plain).toList());
    if (!running.isEmpty()) {
      parts.add("running " + StatusMessages.some(running));
    }
    boolean starting = lead.state() == State.PENDING && plain.test(lead);
    String reason = starting ? Reasons.STEP_RUNNING : lead.reason();
    return new Progress(
        starting ? State.RUNNING : lead.state(),
        blocked.isEmpty() ? reason : blocked.get(0).reason(),
        String.join("; ", parts));
  }

  /** The first item's message, and the names of those that are like it. */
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
