package dev.starlane.cli.run;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Names;
import dev.starlane.api.Phase;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A package as read from a cluster.
 *
 * @param phases those of its latest release, in order
 */
record LatestRelease(Release release, List<Phase> phases, Map<String, Deployment> deployments) {
  private static final Set<String> INVALID =
      Set.of(Reasons.PLAN_FAILED, Reasons.SOURCE_INVALID, Reasons.SOURCE_MISSING);

  /** One work item, with the steps of its call or of its deploy. */
  record Item(String name, State state, String message, @Nullable Chain chain) {}

  /** Owners are read first, so what they say of their parts is never ahead of the parts. */
  static Optional<LatestRelease> read(KubernetesClient client, String name) {
    Release release = client.resources(Release.class).withName(name).get();
    if (release == null) {
      return Optional.empty();
    }
    List<Phase> phases =
        client
            .resources(Phase.class)
            .withLabel(Keys.PACKAGE, Names.label(name))
            .withLabel(Keys.RELEASE, Integer.toString(release.status().number()))
            .list()
            .getItems()
            .stream()
            .sorted(Comparator.comparingInt(phase -> phase.spec().index()))
            .toList();
    Map<String, Deployment> deployments = new TreeMap<>();
    client
        .resources(Deployment.class)
        .withLabel(Keys.PACKAGE, Names.label(name))
        .list()
        .getItems()
        .forEach(deployment -> deployments.put(deployment.getMetadata().getName(), deployment));
    return Optional.of(new LatestRelease(release, phases, deployments));
  }

  String name() {
    return release.getMetadata().getName();
  }

  ReleaseStatus status() {
    return release.status();
  }

  /** Like {@code shop @3}. */
  String title() {
    return name() + " @" + status().number();
  }

  Optional<Condition> condition(String type) {
    return status().conditions().stream()
        .filter(found -> found.type().equals(type) && found.holds())
        .findFirst();
  }

  /** Why no release can start from the package as it is. */
  Optional<String> invalid() {
    return condition(Condition.STALLED)
        .filter(stalled -> INVALID.contains(stalled.reason()))
        .map(Condition::message);
  }

  /** Whether the status describes the spec as it is now. */
  boolean current() {
    return status().observedGeneration()
            >= Objects.requireNonNullElse(release.getMetadata().getGeneration(), 1L)
        && !Set.of(Reasons.PLANNING, Reasons.SETTLING).contains(status().reason());
  }

  /** The latest release's open gates. */
  List<Gate> gates() {
    return status().gates().stream()
        .filter(gate -> gate.path().startsWith(status().number() + "/"))
        .toList();
  }

  boolean timerPending() {
    return status().wakeAt() != null
        || deployments.values().stream()
            .anyMatch(deployment -> deployment.status().wakeAt() != null);
  }

  /** The work of a phase that has been started. */
  List<Item> items(Phase phase) {
    return phase.status().work().stream()
        .map(work -> new Item(work.name(), work.state(), work.message(), chainOf(phase, work)))
        .toList();
  }

  /** Equal for two views only when nothing was written between them. */
  List<String> versions() {
    return Stream.<Collection<? extends HasMetadata>>of(
            List.of(release), phases, deployments.values())
        .flatMap(Collection::stream)
        .map(object -> object.getMetadata().getResourceVersion())
        .toList();
  }

  private @Nullable Chain chainOf(Phase phase, WorkStatus work) {
    Deployment deployment = deployments.get(work.deployment());
    if (deployment == null) {
      return work.chain();
    }
    return deployment
        .status()
        .rollouts()
        .filter(
            rollout ->
                rollout.cause() == Cause.RELEASE
                    && rollout.request().release() == phase.spec().release()
                    && rollout.request().phase().equals(phase.spec().name()))
        .map(Rollout::chain)
        .findFirst()
        .orElse(null);
  }
}
