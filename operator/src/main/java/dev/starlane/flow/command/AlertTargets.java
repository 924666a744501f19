package dev.starlane.flow.command;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.starlane.api.Deployment;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What an alert aborts. */
public final class AlertTargets {
  /** An abort annotation to set on a Release or a Deployment. */
  public record Abort(HasMetadata on, String value) {}

  private AlertTargets() {}

  /**
   * An alert for a package aborts its releases that have begun to deploy: one that is still
   * building cannot be the cause. If none has, it aborts the oldest that is under way.
   */
  public static Optional<Abort> ofPackage(Release release, List<Deployment> deployments) {
    List<ReleaseRecord> active =
        release.status().history().stream().filter(it -> !it.state().ended()).toList();
    Set<Integer> deploying =
        deployments.stream()
            .flatMap(it -> Stream.ofNullable(it.spec().request()))
            .map(Request::release)
            .collect(toSet());
    List<ReleaseRecord> suspects =
        active.stream().filter(it -> deploying.contains(it.number())).toList();
    if (suspects.isEmpty() && !active.isEmpty()) {
      suspects = List.of(active.get(active.size() - 1));
    }
    String numbers =
        suspects.stream()
            .filter(it -> !isAborting(it, "" + it.number()))
            .map(it -> "" + it.number())
            .collect(joining(","));
    return numbers.isEmpty() ? Optional.empty() : Optional.of(new Abort(release, numbers));
  }

  /** A rollback or a teardown is left alone: it may be the answer to that very alert. */
  public static Optional<Abort> inEnvironment(Release release, Deployment deployment) {
    Rollout rollout = deployment.status().current();
    if (rollout == null || rollout.chain().state().ended() || rollout.chain().ending() != null) {
      return Optional.empty();
    }
    Request request = rollout.request();
    String path =
        GatePath.of(request.release(), request.phase())
            .work(deployment.spec().environment())
            .toString();
    Optional<ReleaseRecord> record =
        release.status().release(request.release()).filter(it -> !it.state().ended());
    return switch (rollout.cause()) {
      case ROLLBACK, TEARDOWN -> Optional.empty();
      case CASCADE -> Optional.of(new Abort(deployment, path));
      case RELEASE -> Optional.of(new Abort(record.isPresent() ? release : deployment, path));
    };
  }

  private static boolean isAborting(ReleaseRecord record, String path) {
    return record.accepted().stops().stream()
        .anyMatch(
            stop ->
                !stop.reject() && stop.attempt() == record.attempt() && stop.path().equals(path));
  }
}
