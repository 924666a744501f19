package dev.starlane.flow.event;

import static java.util.stream.Collectors.toSet;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.api.StepRecord;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What has ended between one stored status and the next. */
public final class Transitions {
  /** Identifies an ended rollout, by the parts that stay the same when it moves to the history. */
  private record Run(Cause cause, Request request, @Nullable Instant end, Optional<String> job) {
    static Run of(Rollout rollout) {
      Chain chain = rollout.chain();
      return new Run(
          rollout.cause(),
          rollout.request(),
          chain.finishedAt(),
          chain.history().stream().findFirst().map(StepRecord::job));
    }
  }

  private Transitions() {}

  /** A release that is retried, or goes on to new environments, ends again. */
  public static List<ReleaseRecord> endedReleases(ReleaseStatus before, List<ReleaseRecord> after) {
    return after.stream()
        .filter(record -> record.state().ended())
        .filter(
            record ->
                before
                    .release(record.number())
                    .filter(old -> old.state().ended() && old.attempt() == record.attempt())
                    .isEmpty())
        .toList();
  }

  public static List<Rollout> endedRollouts(DeploymentStatus before, DeploymentStatus after) {
    Set<Run> known =
        before.rollouts().filter(it -> it.chain().state().ended()).map(Run::of).collect(toSet());
    return after
        .rollouts()
        .filter(rollout -> rollout.chain().state().ended() && known.add(Run.of(rollout)))
        .toList();
  }
}
