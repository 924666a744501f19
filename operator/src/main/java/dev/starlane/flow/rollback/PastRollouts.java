package dev.starlane.flow.rollback;

import dev.starlane.api.Cause;
import dev.starlane.api.CleanupState;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.api.Withdrawal;
import dev.starlane.flow.chain.Cleanups;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Questions about a Deployment's rollouts, which it and its Phases and Release must answer alike.
 */
public record PastRollouts(DeploymentStatus status) {

  /** The last rollout to have run a step. The environment holds its work, whole or in part. */
  public Optional<Rollout> lastRun() {
    return runs().findFirst();
  }

  /** The release or rollback that {@link #lastRun} is, or repeats as a cascade. */
  public Optional<Rollout> placedBy() {
    return lastRun()
        .flatMap(
            last ->
                runs()
                    .filter(it -> it.cause() != Cause.CASCADE)
                    .findFirst()
                    .filter(it -> it.request().equals(last.request())));
  }

  public boolean newerHasRun(int release) {
    return runs().anyMatch(it -> it.request().release() > release);
  }

  /** Whether a rollback has been accepted or has begun, and nothing has come after it. */
  public boolean isAtRollback() {
    Rollout current = status.current();
    return status.rollbackDue() || (current != null && current.cause() == Cause.ROLLBACK);
  }

  /**
   * Whether the request is for a newer release than the last that was answered, and so no retry.
   */
  public boolean isOfNewerRelease(Request request) {
    Request answered = status.answered();
    return answered == null || request.release() > answered.release();
  }

  public boolean isAtTeardown() {
    Rollout current = status.current();
    return current != null && current.cause() == Cause.TEARDOWN;
  }

  /** What was in place before that release, passing over whatever was rolled back or recalled. */
  public Optional<Integer> targetBelow(int from) {
    return status
        .rollouts()
        .filter(Rollout::deployed)
        .map(it -> it.request().release())
        .filter(release -> release < from && !isRolledBack(release) && !isRecalled(release))
        .findFirst();
  }

  public Optional<Withdrawal> withdrawal(int release) {
    return status.withdrawn().stream().filter(it -> it.release() == release).findFirst();
  }

  public boolean isRecalled(int release) {
    return withdrawal(release).filter(Withdrawal::recalled).isPresent();
  }

  /** Whether it was recalled, and no approver has put it back here since. */
  public boolean isBanned(int release) {
    return withdrawal(release).filter(it -> it.recalled() && !it.restored()).isPresent();
  }

  /** Whether it was rolled back here, and neither an approver nor a retry has put it back since. */
  public boolean isRolledBack(int release) {
    return withdrawal(release)
        .filter(it -> it.attempt() > 0 && !it.restored())
        .filter(
            it ->
                status
                    .rollouts()
                    .noneMatch(
                        run ->
                            run.deployed()
                                && run.request().release() == release
                                && run.request().attempt() > it.attempt()))
        .isPresent();
  }

  /** Whether a rollback has begun to undo what the request deployed. */
  public boolean isUndone(Request request) {
    return withdrawal(request.release())
        .filter(it -> it.attempt() >= request.attempt())
        .isPresent();
  }

  /** The latest rollout of the request's release that ran a step, in whichever attempt. */
  public Optional<Rollout> latestOf(Request request) {
    return status
        .rollouts()
        .filter(
            it ->
                it.cause() == Cause.RELEASE
                    && it.chain().begun()
                    && it.request().snapshot().equals(request.snapshot()))
        .findFirst();
  }

  /**
   * A clean-up that failed is given up once a newer release has run, since it could undo that one,
   * or once a teardown has begun.
   */
  public @Nullable CleanupState cleanupOf(Rollout rollout) {
    CleanupState state = Cleanups.stateOf(rollout.chain());
    return CleanupState.isDue(state)
            && rollout.cause() == Cause.RELEASE
            && (newerHasRun(rollout.request().release()) || isAtTeardown())
        ? null
        : state;
  }

  /** The rollouts whose clean-up waits for a person, the current one first. */
  public Stream<Rollout> owingCleanup() {
    return status
        .rollouts()
        .filter(it -> CleanupState.isDue(cleanupOf(it)))
        .filter(
            it ->
                it.equals(status.current())
                    || (it.cause() == Cause.RELEASE
                            ? latestOf(it.request())
                            : lastRun().filter(last -> !isAtTeardown()))
                        .equals(Optional.of(it)));
  }

  /**
   * Whether the clean-up could begin now. A newer release that has not begun steps aside for it.
   */
  public boolean hasRoomForCleanup(Rollout owing) {
    Rollout current = status.current();
    return current == null
        || current.chain().state().ended()
        || mayStepAside(current, owing.request().release());
  }

  /** Whether the open rollout is another release that has not begun, as one at a gate has not. */
  public static boolean mayStepAside(Rollout open, int forRelease) {
    return open.cause() == Cause.RELEASE
        && !open.chain().begun()
        && open.request().release() != forRelease;
  }

  /**
   * Whether a request may replace the one that the Deployment has. Requests move forward, except
   * that a retry may follow newer releases which all ended before their first step here.
   */
  public boolean takes(Request request, @Nullable Request asked) {
    if (asked == null || request.follows(asked)) {
      return true;
    }
    return request.attempt() > 1
        && asked.release() > request.release()
        && asked.equals(status.answered())
        && !newerHasRun(request.release())
        && status
            .rollouts()
            .filter(it -> it.cause() == Cause.RELEASE)
            .allMatch(
                it ->
                    it.chain().state().ended()
                        && (it.request().release() != request.release()
                            || request.follows(it.request())));
  }

  private Stream<Rollout> runs() {
    return status
        .rollouts()
        .filter(it -> it.chain().begun() && it.cause() != Cause.TEARDOWN && !it.cleanupOnly());
  }
}
