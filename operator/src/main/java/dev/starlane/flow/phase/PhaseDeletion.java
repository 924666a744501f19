package dev.starlane.flow.phase;

import dev.starlane.api.Chain;
import dev.starlane.api.CleanupState;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.Finalizer;
import dev.starlane.plan.WorkKind;

/**
 * Holds a Phase while its Release is deleted in the foreground, which deletes the Phase at once. A
 * Deployment cleans up an open deploy by itself. Calls, owed clean-ups and a phase's rollback need
 * the Phase.
 */
record PhaseDeletion(DecisionBuilder decision, Phase phase) {
  private static final String FOREGROUND = "foregroundDeletion";

  /** Whether deleting the Phase at this status would leave something undone. */
  boolean leavesWork(PhaseStatus status) {
    boolean underWay = status.attempt() > 0 && !status.state().ended();
    for (WorkStatus item : status.work()) {
      Chain chain = item.chain();
      if (item.cleanup() == CleanupState.OWED
          || (item.cleanupOnly() && PhaseWork.isUnderWay(item))
          || (chain != null && !chain.state().ended() && chain.onAbort() != null)) {
        return true;
      }
    }
    return underWay
        && decision
            .view()
            .storedPlan(phase.spec().snapshot())
            .flatMap(it -> it.plan().phase(phase.spec().name()))
            .filter(
                it ->
                    it.rollback()
                        || it.work().stream()
                            .anyMatch(
                                work -> work.kind() == WorkKind.CALL && work.onFailure() != null))
            .isPresent();
  }

  /**
   * Whether the Phase, which is being deleted, stays to clean up. It goes by the deadline of a
   * Release that is being deleted too, which then knows what was cut short.
   */
  boolean waits() {
    PhaseStatus status = phase.status();
    // Its Release reports a clean-up that has failed, and may not have seen that yet.
    if (!leavesWork(status) && PhaseFlow.cleanupDue(status) == null) {
      return false;
    }
    return decision
        .view()
        .liveRelease(phase.spec().packageName())
        .filter(release -> PhaseFlow.belongsTo(phase, release.getMetadata()))
        .filter(
            release ->
                release.isMarkedForDeletion()
                    ? release.hasFinalizer(Keys.CLEANUP)
                        && !Finalizer.CLEANUP.isWaivedWhateverTheTime(decision)
                    : !status.state().ended() && !Finalizer.CLEANUP.isWaived(decision))
        .isPresent();
  }

  /**
   * The garbage collector deletes every Job of the Phase, new ones too, until it takes its
   * finalizer off.
   */
  boolean isLosingItsJobs() {
    return phase.hasFinalizer(FOREGROUND);
  }
}
