package dev.starlane.controller.store;

import io.fabric8.kubernetes.api.model.HasMetadata;

/**
 * Names what gets a pass: a resource, or the sweep of a package's snapshots. A sweep has the kind
 * ConfigMap, and the package's label as its name.
 */
public record ResourceKey(Class<? extends HasMetadata> kind, String namespace, String name) {
  public static ResourceKey of(HasMetadata object) {
    return new ResourceKey(
        object.getClass(), object.getMetadata().getNamespace(), object.getMetadata().getName());
  }

  @Override
  public String toString() {
    return kind.getSimpleName() + " " + namespace + "/" + name;
  }
}
