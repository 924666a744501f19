package dev.starlane.client;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.starlane.api.Cause;
import dev.starlane.api.Deployment;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.Rollout;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.deployment.Rollbacks;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives commands to the object that takes them, and waits for the answers. A release's work is
 * commanded on its Release; a rollback, a cascade or a teardown on its Deployment. Every method can
 * throw {@link RequestException} and {@link UnansweredException}.
 */
public final class PackageCommands {
  private final KubernetesClient client;
  private final CommandSender sender;

  /**
   * Commands in the client's namespace.
   *
   * @param patience how long to wait for each answer
   * @param beforeWaiting runs whenever the operator is needed, so one can be started after the
   *     write
   */
  public PackageCommands(
      KubernetesClient client, Requester requester, Duration patience, Runnable beforeWaiting) {
    this.client = client;
    this.sender = new CommandSender(client, requester, patience, beforeWaiting);
  }

  /** Takes paths with commas between them. */
  public List<Answer> approve(String name, String paths) {
    return Splitter.on(',')
        .trimResults()
        .splitToStream(paths)
        .distinct()
        .flatMap(
            path -> byPath(PackageObjects.named(client, name), CommandKind.APPROVE, path).stream())
        .toList();
  }

  public List<Answer> reject(String name, String path) {
    return byPath(PackageObjects.named(client, name), CommandKind.REJECT, path);
  }

  /** Without a path, it aborts the one thing that is under way. */
  public List<Answer> abort(String name, @Nullable String path) {
    PackageObjects objects = PackageObjects.named(client, name);
    if (path != null) {
      return byPath(objects, CommandKind.ABORT, path);
    }
    List<String> underWay =
        Stream.concat(
                objects.history().stream()
                    .filter(it -> !it.state().ended())
                    .map(it -> "" + it.number()),
                objects.deployments().stream()
                    .flatMap(it -> openPath(objects, it).stream())
                    .map(GatePath::toString))
            .toList();
    if (underWay.size() > 1) {
      throw new RequestException(
          "%s has more than one thing under way. Name the one to abort: %s"
              .formatted(name, String.join(", ", underWay)));
    }
    return underWay.isEmpty()
        ? refused("abort", "", "", "nothing is under way")
        : byPath(objects, CommandKind.ABORT, underWay.get(0));
  }

  /**
   * Without a number, it retries the latest release, or else the rollouts that failed by
   * themselves.
   */
  public List<Answer> retry(String name, @Nullable String number) {
    PackageObjects objects = PackageObjects.named(client, name);
    List<Deployment> failed =
        objects.deployments().stream()
            .filter(
                it ->
                    objects
                        .ownRollout(it)
                        .filter(rollout -> rollout.chain().state().retryable())
                        .isPresent())
            .toList();
    if (number != null || failed.isEmpty()) {
      return List.of(
          sender.annotate(
              objects.requireRelease(), CommandKind.RETRY, number == null ? "latest" : number));
    }
    Optional<ReleaseRecord> latest =
        objects.history().stream().findFirst().filter(it -> it.state().retryable());
    if (latest.isPresent()) {
      throw new RequestException(
          "more than one thing of %s can be retried. Name release %d, or one of these environments: %s"
              .formatted(
                  name,
                  latest.get().number(),
                  failed.stream()
                      .map(it -> it.spec().environment())
                      .collect(Collectors.joining(", "))));
    }
    return failed.stream().map(it -> sender.annotate(it, CommandKind.RETRY, "latest")).toList();
  }

  /** Retries the rollback, cascade or teardown that failed in an environment. */
  public List<Answer> retryIn(String name, String environment) {
    PackageObjects objects = PackageObjects.named(client, name);
    Deployment deployment = objects.requireDeployment(environment);
    return objects.ownRollout(deployment).filter(it -> it.chain().state().retryable()).isPresent()
        ? List.of(sender.annotate(deployment, CommandKind.RETRY, "latest"))
        : refused(
            "retry",
            "latest",
            environment,
            "no rollback, cascade or teardown has failed here. To retry a release, name no environment");
  }

  /** Takes {@code NUMBER/KEY=VALUE}. */
  public List<Answer> set(String name, String assignment) {
    return toRelease(name, CommandKind.SET, assignment);
  }

  public List<Answer> force(String name) {
    return toRelease(name, CommandKind.FORCE, "now");
  }

  public List<Answer> recall(String name, String number) {
    return toRelease(name, CommandKind.RECALL, number);
  }

  public List<Answer> expedite(String name, String number) {
    return toRelease(name, CommandKind.EXPEDITE, number);
  }

  public List<Answer> skip(String name, String path) {
    return byPath(PackageObjects.named(client, name), CommandKind.SKIP, path);
  }

  /** Without a number, it goes to the release that was in place before the one now wanted there. */
  public List<Answer> rollBack(String name, String environment, @Nullable Integer number) {
    Deployment deployment = PackageObjects.named(client, name).requireDeployment(environment);
    Integer wanted = number == null ? Rollbacks.defaultTarget(deployment).orElse(null) : number;
    String value = wanted == null ? "" : wanted.toString();
    return Rollbacks.refusalBeforeAsking(deployment, wanted)
        .map(cause -> refused("rollback", value, environment, cause))
        .orElseGet(() -> List.of(sender.rollBack(deployment, requireNonNull(wanted))));
  }

  /** An orphan is deleted without running {@code down}. */
  public List<Answer> tearDown(String name, String environment, boolean orphan) {
    Deployment deployment = PackageObjects.named(client, name).requireDeployment(environment);
    Rollout current = deployment.status().current();
    if (!orphan
        && current != null
        && current.cause() == Cause.TEARDOWN
        && current.chain().state().retryable()) {
      return List.of(sender.annotate(deployment, CommandKind.RETRY, "latest"));
    }
    return List.of(sender.delete(deployment, orphan));
  }

  private List<Answer> toRelease(String name, CommandKind kind, String value) {
    return List.of(
        sender.annotate(PackageObjects.named(client, name).requireRelease(), kind, value));
  }

  private List<Answer> byPath(PackageObjects objects, CommandKind kind, String text) {
    // Text that is no path goes to the Release, which refuses it and says what would work.
    List<Deployment> own =
        GatePath.tryParse(text).filter(path -> !isUnderWayInRelease(objects, path)).stream()
            .flatMap(
                path -> objects.deployments().stream().filter(it -> takes(objects, it, kind, path)))
            .toList();
    return own.isEmpty()
        ? List.of(sender.annotate(objects.requireRelease(), kind, text))
        : own.stream().map(it -> sender.annotate(it, kind, text)).toList();
  }

  /**
   * A cascade has the same path as the release that it repeats. While that release is still under
   * way there, a path to the whole release or phase means the release.
   */
  private static boolean isUnderWayInRelease(PackageObjects objects, GatePath path) {
    return path.work() == null
        && objects
            .record(path.release())
            .filter(
                it ->
                    !it.state().ended()
                        && (path.phase() == null || it.phase().equals(path.phase())))
            .isPresent();
  }

  private static boolean takes(
      PackageObjects objects, Deployment deployment, CommandKind kind, GatePath path) {
    return openPath(objects, deployment)
        .filter(
            own ->
                own.covers(path)
                    || (path.covers(own)
                        && (!kind.answersGate() || !deployment.status().gates().isEmpty())))
        .isPresent();
  }

  private static Optional<GatePath> openPath(PackageObjects objects, Deployment deployment) {
    return objects
        .ownRollout(deployment)
        .filter(it -> !it.chain().state().ended())
        .map(it -> PackageObjects.pathOf(deployment, it));
  }

  private static List<Answer> refused(
      String command, String value, String environment, String message) {
    return List.of(new Answer(command, value, environment, false, message));
  }
}
