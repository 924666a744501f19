package dev.starlane.flow.event;

import dev.starlane.api.Chain;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.flow.pass.DecisionBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The events for what a resource's standing does not show: starts, and the ends of older work. */
public final class Events {
  private Events() {}

  /** The end of the release that the standing speaks for is announced with the standing. */
  public static void ofRelease(
      DecisionBuilder decision, ReleaseStatus before, List<ReleaseRecord> after, int spokenFor) {
    for (ReleaseRecord ended : Transitions.endedReleases(before, after)) {
      if (ended.number() != spokenFor) {
        String lead = ended.state() == State.SUCCEEDED ? "" : "release " + ended.number() + ": ";
        decision.announce(ended.state().retryable(), ended.reason(), lead + ended.message());
      }
    }
    for (ReleaseRecord record : after) {
      String admitted = before.release(record.number()).map(ReleaseRecord::admitted).orElse("");
      if (!record.admitted().isEmpty() && !record.admitted().equals(admitted)) {
        decision.announce(
            false,
            Reasons.PHASE_STARTED,
            "release %d entered phase %s".formatted(record.number(), record.phase()));
      }
    }
  }

  public static void ofDeployment(
      DecisionBuilder decision, DeploymentStatus before, DeploymentStatus after) {
    Rollout current = after.current();
    for (Rollout ended : Transitions.endedRollouts(before, after)) {
      if (!ended.equals(current)) {
        Chain chain = ended.chain();
        String how = chain.message().isEmpty() ? chain.state().toString() : chain.message();
        decision.announce(
            chain.state().retryable(),
            chain.reason(),
            "release " + ended.request().release() + ": " + how);
      }
    }
    if (current != null && isUnderWay(current) && !continues(current, before.current())) {
      int release = current.request().release();
      switch (current.cause()) {
        case RELEASE ->
            decision.announce(false, Reasons.DEPLOY_STARTED, "deploying release " + release);
        case ROLLBACK ->
            decision.announce(
                false,
                Reasons.ROLLBACK_STARTED,
                "rolling back from release %d to release %d".formatted(after.release(), release));
        case TEARDOWN ->
            decision.announce(false, Reasons.TEARING_DOWN, "tearing down release " + release);
        case CASCADE -> {
          // Repeats announces it, with the inputs that changed.
        }
      }
    }
  }

  private static boolean isUnderWay(Rollout rollout) {
    return rollout.chain().begun() && !rollout.chain().state().ended();
  }

  private static boolean continues(Rollout rollout, @Nullable Rollout earlier) {
    return earlier != null
        && isUnderWay(earlier)
        && earlier.cause() == rollout.cause()
        && earlier.request().equals(rollout.request());
  }
}
