package dev.starlane.flow.deployment;

import static java.util.Objects.requireNonNull;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.ChainBuilder;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.flow.status.StatusMessages;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A Deployment's rollouts while a decision changes them. */
final class RolloutHistory {
  static final int RECENT = 10;
  private static final int STEPS_IN_ARCHIVE = 3;

  private DeploymentStatus status;

  RolloutHistory(DeploymentStatus status) {
    this.status = status;
  }

  DeploymentStatus status() {
    return status;
  }

  /** The rollout that has not ended. */
  Optional<Rollout> open() {
    return Optional.ofNullable(status.current())
        .filter(rollout -> !rollout.chain().state().ended());
  }

  /** The latest rollout that put that release here. */
  Optional<Rollout> succeeded(int release) {
    return status
        .rollouts()
        .filter(it -> it.deployed() && it.request().release() == release)
        .findFirst();
  }

  /** The rollout whose work is in the environment now. */
  Optional<Rollout> deployed() {
    return status.rollouts().filter(Rollout::deployed).findFirst();
  }

  void wantRollback(int release) {
    status = status.withTarget(release).withRollbackDue(true);
  }

  int launches() {
    return status.rollouts().mapToInt(rollout -> rollout.chain().launches()).max().orElse(0);
  }

  void answer(Request request) {
    status = status.withAnswered(request).withTarget(request.release()).withRollbackDue(false);
  }

  void update(Rollout rollout) {
    status = status.withCurrent(rollout);
    if (rollout.deployed()) {
      Request request = rollout.request();
      status =
          status
              .with()
              .release(request.release())
              .revision(request.revision())
              .outputs(rollout.chain().outputs())
              .build();
    }
  }

  /** Moves a rollout that never began to the history, and makes the one before it current again. */
  void dropCurrent(Chain ended) {
    Rollout dropped = requireNonNull(status.current()).withChain(ended);
    Rollout restored = status.history().get(0);
    List<Rollout> rest = status.history().subList(1, status.history().size());
    status =
        status
            .withCurrent(restored.withChain(restored.chain().withLaunches(launches())))
            .withHistory(rest);
    archive(dropped);
  }

  void begin(Rollout rollout) {
    Rollout last = status.current();
    status = status.withCurrent(rollout).withRollbackDue(false);
    if (last != null) {
      archive(last);
    }
  }

  /**
   * Keeps the recent rollouts, and for each recent release the one that a rollback would repeat.
   */
  void archive(Rollout rollout) {
    Chain chain = rollout.chain();
    ChainBuilder brief =
        chain
            .with()
            .memo(null)
            .handedInputs(null)
            .handedRefs(null)
            .details(StatusMessages.clipMiddle(chain.details(), 600))
            .history(chain.history().stream().limit(STEPS_IN_ARCHIVE).toList());
    // Until something has succeeded, a teardown needs the inputs of what was tried.
    if (!rollout.deployed() && deployed().isPresent()) {
      brief.inputs(null).buildOutputs(null);
    }
    List<Rollout> all = new ArrayList<>(status.history());
    all.add(0, rollout.withChain(brief.build()));
    List<Rollout> kept = new ArrayList<>();
    Set<Integer> restorable = new HashSet<>();
    for (Rollout old : all) {
      boolean needed =
          old.deployed() && restorable.size() < RECENT && restorable.add(old.request().release());
      // The rollout of the last request stays too, since its Phase may not have seen it end yet.
      boolean awaited = old.cause() == Cause.RELEASE && old.request().equals(status.answered());
      if (needed || awaited || kept.size() < RECENT) {
        kept.add(old);
      }
    }
    status = status.withHistory(kept);
  }
}
