package dev.starlane.controller.store;

import io.fabric8.kubernetes.api.model.HasMetadata;

/** What has passes: a resource or, with the kind ConfigMap and a package's label, its snapshots. */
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
