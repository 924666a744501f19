package dev.starlane.flow.phase;

import dev.starlane.api.Cause;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.OwedRollback;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.Request;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.rollback.PastRollouts;
import dev.starlane.flow.status.Progress;
import java.util.Optional;

/**
 * A phase with {@code rollback=True} that does not succeed. It says so in its status, which each of
 * its Deployments reads, and it does not end until they all have.
 */
record PhaseRollback(View view, String packageName, Request request) {

  /** Whether the phase can no longer succeed in this attempt. */
  static boolean isDue(PhaseStatus status, Progress progress) {
    return PhaseFlow.isHalted(status) || progress.state() == State.SUPERSEDED;
  }

  /**
   * A deploy that had succeeded. It loses that success once its Deployment has taken the rollback
   * on, so that a retry deploys it again. Empty until the Deployment has.
   *
   * @param end Aborted, or Superseded when a newer release takes over
   */
  Optional<WorkStatus> settle(WorkStatus item, State end) {
    Request own = request.withAttempt(item.attempt());
    Deployment deployment =
        view.deployment(packageName, item.name())
            .filter(
                it ->
                    it.getMetadata().getUid().equals(item.deploymentUid())
                        && !it.isMarkedForDeletion())
            .orElse(null);
    if (deployment == null) {
      return Optional.of(item)
          .filter(it -> view.isGone(Deployment.class, item.deployment(), item.deploymentUid()));
    }
    DeploymentStatus status = deployment.status();
    PastRollouts past = new PastRollouts(status);
    OwedRollback owed = status.rollbackOwed();
    if (past.isUndone(own) || (owed != null && owed.release() == own.release())) {
      Progress undone = new Progress(end, Reasons.ROLLED_BACK, "rolled back with its phase");
      return Optional.of(PhaseWork.in(item, undone).withOutputs(null));
    }
    // A cache that is behind shows the Deployment as it was before this deploy ended.
    boolean behind =
        status
            .rollouts()
            .filter(it -> it.cause() == Cause.RELEASE && it.request().equals(own))
            .findFirst()
            .map(it -> !it.chain().state().ended())
            .orElseGet(() -> own.follows(status.answered()));
    boolean holds =
        past.placedBy()
            .filter(it -> it.cause() == Cause.RELEASE && it.request().equals(own))
            .isPresent();
    return behind || (holds && past.targetBelow(own.release()).isPresent())
        ? Optional.empty()
        : Optional.of(item);
  }
}
