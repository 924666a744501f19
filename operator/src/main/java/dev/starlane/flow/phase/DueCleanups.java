package dev.starlane.flow.phase;

import dev.starlane.api.Chain;
import dev.starlane.api.CleanupState;
import dev.starlane.api.Request;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.chain.Cleanups;

/** Keeps what ended work says of its clean-up true, since a Deployment may settle one by itself. */
record DueCleanups(DeployRequests deploys, Request request) {
  WorkStatus refreshed(WorkStatus item) {
    if (item.state() == State.FAILED && item.cleanup() == null) {
      // Format 1 did not say that a failure had left an on_abort owed.
      return isOwed(item) ? item.withCleanup(CleanupState.OWED) : item;
    }
    if (!CleanupState.isDue(item.cleanup()) || item.deployment().isEmpty()) {
      return item;
    }
    WorkStatus now = deploys.refreshed(item, request);
    return Requeueing.isQueued(item) ? item.withCleanup(now.cleanup()) : now;
  }

  private boolean isOwed(WorkStatus item) {
    Chain ofCall = item.chain();
    if (ofCall != null) {
      return Cleanups.stateOf(ofCall) == CleanupState.OWED;
    }
    return !item.deployment().isEmpty()
        && deploys.refreshed(item, request).cleanup() == CleanupState.OWED;
  }
}
