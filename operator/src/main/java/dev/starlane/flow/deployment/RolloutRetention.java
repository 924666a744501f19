package dev.starlane.flow.deployment;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.toSet;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.ChainBuilder;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Recall;
import dev.starlane.api.Rollout;
import dev.starlane.api.Withdrawal;
import dev.starlane.flow.rollback.PastRollouts;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.flow.status.StatusSize;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a Deployment keeps of its earlier rollouts. */
final class RolloutRetention {
  private static final int STEPS_KEPT = 3;

  private RolloutRetention() {}

  /**
   * Keeps the recent rollouts, and for up to {@code targets} releases the one that a rollback would
   * repeat.
   */
  static List<Rollout> history(DeploymentStatus status, int targets) {
    PastRollouts past = new PastRollouts(status);
    boolean anyDeployed = status.rollouts().anyMatch(Rollout::deployed);
    Optional<Rollout> lastRun = past.lastRun();
    List<Rollout> owing = past.owingCleanup().toList();
    List<Rollout> kept = new ArrayList<>();
    Set<Integer> restorable = new HashSet<>();
    int bytes = 0;
    for (Rollout old : status.history()) {
      boolean needed =
          old.deployed()
              && restorable.size() < targets
              && bytes < StatusSize.LIST_BYTES
              && restorable.add(old.request().release());
      // The rollout of the last request stays too, since its Phase may not have seen it end yet.
      boolean awaited = old.cause() == Cause.RELEASE && old.request().equals(status.answered());
      // What a clean-up has displaced becomes current again, and can then be retried.
      boolean displaced =
          kept.isEmpty() && status.rollouts().limit(1).anyMatch(Rollout::cleanupOnly);
      boolean mayRun = displaced || !old.chain().state().ended() || owing.contains(old);
      if (needed
          || awaited
          || mayRun
          || lastRun.equals(Optional.of(old))
          || kept.size() < RolloutHistory.RECENT) {
        Rollout brief = mayRun ? old : brief(old, anyDeployed);
        kept.add(brief);
        bytes += targets > RolloutHistory.RECENT ? StatusSize.of(brief) : 0;
      }
    }
    return kept;
  }

  /** Newest first: those of the releases that it still knows, and the latest recalls. */
  static List<Withdrawal> withdrawals(DeploymentStatus status) {
    Set<Integer> known = status.rollouts().map(it -> it.request().release()).collect(toSet());
    List<Withdrawal> kept = new ArrayList<>();
    int recalls = 0;
    for (Withdrawal each :
        status.withdrawn().stream().sorted(comparingInt(Withdrawal::release).reversed()).toList()) {
      if ((each.recalled() && ++recalls <= Recall.MOST_KEPT) || known.contains(each.release())) {
        kept.add(each);
      }
    }
    return kept;
  }

  private static Rollout brief(Rollout rollout, boolean anyDeployed) {
    Chain chain = rollout.chain();
    ChainBuilder brief =
        chain
            .with()
            .memo(null)
            .handedInputs(null)
            .handedRefs(null)
            .cleanup(null)
            .details(StatusMessages.clipMiddle(chain.details(), 600))
            .history(chain.history().stream().limit(STEPS_KEPT).toList());
    // Until something has succeeded, a teardown needs the inputs of what was tried.
    if (!rollout.deployed() && anyDeployed) {
      brief.inputs(null).buildOutputs(null);
    }
    return rollout.withChain(brief.build());
  }
}
