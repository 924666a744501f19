package dev.starlane.client;

import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.flow.environment.Environments;
import dev.starlane.flow.pass.RefSources;
import dev.starlane.flow.ref.ResolvedRef;
import dev.starlane.plan.Ref;
import dev.starlane.plan.StoredValue;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.List;
import java.util.Optional;

/** Looks refs up in the client's namespace, as the operator does for a step's inputs. */
public final class ClusterRefs implements RefSources {
  private final KubernetesClient client;

  public ClusterRefs(KubernetesClient client) {
    this.client = client;
  }

  /**
   * A ref that begins with {@code ./} is read in the latest release of the only package there is.
   */
  public static ResolvedRef get(KubernetesClient client, String text) {
    ClusterRefs values = new ClusterRefs(client);
    Ref ref;
    try {
      ref = Ref.parse(text);
    } catch (IllegalArgumentException e) {
      throw new RequestException(String.valueOf(e.getMessage()));
    }
    if (ref.owner() instanceof Ref.Owner.Named named) {
      PackageObjects.named(client, named.release());
    }
    return ResolvedRef.of(
        ref.owner() instanceof Ref.Owner.ThisPackage ? values.inOnlyPackage(ref) : ref, values);
  }

  private Ref inOnlyPackage(Ref ref) {
    List<Release> all = releases();
    if (all.size() != 1) {
      Ref example =
          new Ref(
              new Ref.Owner.Named(all.isEmpty() ? "NAME" : all.get(0).getMetadata().getName()),
              ref.intoThisRelease() ? new Ref.Version.Latest() : ref.version(),
              ref.kind(),
              ref.phase(),
              ref.name(),
              ref.keys());
      throw new RequestException(
          "there are %d packages here, so the ref must name one, as in %s"
              .formatted(all.size(), example));
    }
    Release only = all.get(0);
    return new Ref(
        new Ref.Owner.Named(only.getMetadata().getName()),
        ref.intoThisRelease() ? new Ref.Version.Numbered(only.status().number()) : ref.version(),
        ref.kind(),
        ref.phase(),
        ref.name(),
        ref.keys());
  }

  @Override
  public Optional<Release> release(String name) {
    return Optional.ofNullable(client.resources(Release.class).withName(name).get());
  }

  @Override
  public List<Release> releases() {
    return client.resources(Release.class).list().getItems();
  }

  @Override
  public List<Phase> phases(String packageName) {
    return PackageObjects.find(client, packageName).map(PackageObjects::phases).orElse(List.of());
  }

  @Override
  public void follow(String packageName, String work) {
    // A value is read once, so nobody is to be told when it changes.
  }

  @Override
  public Optional<Deployment> deployed(String packageName, String environment) {
    return PackageObjects.find(client, packageName).flatMap(it -> it.deployment(environment));
  }

  @Override
  public Optional<Environment> environment(String name) {
    return client.resources(Environment.class).list().getItems().stream()
        .filter(it -> Environments.nameOf(it).equals(name))
        .min(Environments.OLDEST_FIRST);
  }

  @Override
  public Optional<String> sharedCustom(String name) {
    return entry(SHARED_CUSTOM, name);
  }

  @Override
  public Optional<String> json(StoredValue value) {
    String name = value.configMap();
    return name == null ? Optional.ofNullable(value.json()) : entry(name, StoredValue.KEY);
  }

  private Optional<String> entry(String configMap, String key) {
    return Optional.ofNullable(client.configMaps().withName(configMap).get())
        .map(map -> map.getData().get(key));
  }
}
