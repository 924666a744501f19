package dev.starlane.client;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.SortedSetMultimap;
import com.google.common.collect.TreeMultimap;
import dev.starlane.api.Environment;
import dev.starlane.api.Release;
import dev.starlane.api.WorkSpec;
import dev.starlane.flow.environment.Environments;
import dev.starlane.plan.Json;
import dev.starlane.plan.WorkKind;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Freezes Environments and suspends Releases, and lifts both. Each write is a merge patch of that
 * one field, which is all that the admission policy lets an approver change. A name that is absent
 * stands for all in the namespace, and an unknown one throws {@link RequestException}.
 */
public record Holds(KubernetesClient client) {

  /**
   * What came of a command for one Environment or Release.
   *
   * @param changed false when it was so already, or was refused
   */
  public record Result(
      String command, String name, boolean accepted, boolean changed, String message) {}

  /** Only an Environment that is named has the reason of an earlier freeze replaced. */
  public List<Result> freeze(@Nullable String name, String reason) {
    Stream<Result> refused = name == null ? withoutEnvironment() : Stream.empty();
    return Stream.concat(
            environments(name).stream().map(it -> freeze(it, reason, name != null)), refused)
        .toList();
  }

  private Result freeze(Environment environment, String reason, boolean named) {
    String before = environment.spec().frozen();
    if (before.equals(reason) || (!named && !before.isEmpty())) {
      return already("freeze", environment, "already frozen: " + before);
    }
    String earlier = before.isEmpty() ? "" : " (until now for: " + before + ")";
    return set(
        "freeze", environment, Json.object().put("frozen", reason), "frozen: " + reason + earlier);
  }

  /** A package may deploy to an environment that has no object, and so nothing to freeze. */
  private Stream<Result> withoutEnvironment() {
    Set<String> known = environments(null).stream().map(Environments::nameOf).collect(toSet());
    SortedSetMultimap<String, String> packages = TreeMultimap.create();
    for (PackageObjects objects : PackageObjects.all(client)) {
      Stream.concat(
              objects.deployments().stream().map(it -> it.spec().environment()),
              objects.phases().stream()
                  .filter(it -> !it.status().state().ended())
                  .flatMap(it -> it.spec().work().stream())
                  .filter(it -> it.kind() == WorkKind.DEPLOY)
                  .map(WorkSpec::name))
          .filter(it -> !known.contains(it))
          .forEach(it -> packages.put(it, objects.name()));
    }
    return packages.keySet().stream()
        .map(
            it ->
                new Result(
                    "freeze",
                    it,
                    false,
                    false,
                    "it has no Environment, so deploys go on there. To stop them, suspend "
                        + PackageObjects.listed(packages.get(it).stream())));
  }

  public List<Result> unfreeze(@Nullable String name) {
    return environments(name).stream()
        .map(
            it ->
                it.spec().frozen().isEmpty()
                    ? already("unfreeze", it, "was not frozen")
                    : set(
                        "unfreeze",
                        it,
                        Json.object().putNull("frozen"),
                        "no longer frozen for: " + it.spec().frozen()))
        .toList();
  }

  public List<Result> suspend(@Nullable String name) {
    return releases(name).stream()
        .map(
            it ->
                it.spec().suspended()
                    ? already("suspend", it, "already suspended")
                    : set(
                        "suspend",
                        it,
                        Json.object().put("suspend", true),
                        "suspended; running steps finish, and clean-ups and automatic rollbacks go on"))
        .toList();
  }

  public List<Result> resume(@Nullable String name) {
    return releases(name).stream()
        .map(
            it ->
                it.spec().suspended()
                    ? set("resume", it, Json.object().putNull("suspend"), "resumed")
                    : already("resume", it, "was not suspended"))
        .toList();
  }

  /** The name that packages use comes first, and of two with that name the one that counts. */
  private List<Environment> environments(@Nullable String name) {
    List<Environment> all = client.resources(Environment.class).list().getItems();
    if (name == null) {
      return all.stream().sorted(Comparator.comparing(Environments::nameOf)).toList();
    }
    return all.stream()
        .filter(it -> Environments.nameOf(it).equals(name))
        .min(Environments.OLDEST_FIRST)
        .or(() -> all.stream().filter(it -> it.getMetadata().getName().equals(name)).findFirst())
        .map(List::of)
        .orElseThrow(
            () ->
                new RequestException(
                    "there is no Environment \"%s\" in namespace %s. It has %s."
                        .formatted(
                            name,
                            client.getNamespace(),
                            PackageObjects.listed(all.stream().map(Environments::nameOf)))));
  }

  private List<Release> releases(@Nullable String name) {
    return name == null
        ? client.resources(Release.class).list().getItems().stream()
            .sorted(Comparator.comparing(Holds::nameOf))
            .toList()
        : List.of(PackageObjects.named(client, name).requireRelease());
  }

  private Result set(String command, HasMetadata object, ObjectNode spec, String message) {
    try {
      client
          .resource(object)
          .patch(PatchContext.of(PatchType.JSON_MERGE), Json.write(Map.of("spec", spec)));
      return new Result(command, nameOf(object), true, true, message);
    } catch (KubernetesClientException e) {
      // Without an answer from the server, the rest would fail in the same way.
      if (e.getCode() <= 0) {
        throw e;
      }
      String cause = e.getStatus() == null ? null : e.getStatus().getMessage();
      return new Result(
          command,
          nameOf(object),
          false,
          false,
          requireNonNullElse(cause, "the server answered " + e.getCode()));
    }
  }

  private static Result already(String command, HasMetadata object, String message) {
    return new Result(command, nameOf(object), true, false, message);
  }

  private static String nameOf(HasMetadata object) {
    return object instanceof Environment it
        ? Environments.nameOf(it)
        : object.getMetadata().getName();
  }
}
