package dev.starlane.controller.store;

import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.Environment;
import dev.starlane.api.Keys;
import dev.starlane.api.Names;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.flow.environment.Environments;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.List;

/** A set of one kind's objects that a cache can list at once. */
public record Index(String namespace, String key, String value) {
  public static Index all(String namespace) {
    return new Index(namespace, "", "");
  }

  public static Index ofPackage(String namespace, String packageName) {
    return new Index(namespace, Keys.PACKAGE, Names.label(packageName));
  }

  public static Index ofEnvironment(String namespace, String environment) {
    return new Index(namespace, Keys.ENVIRONMENT, environment);
  }

  public static Index ofOwner(HasMetadata owner) {
    return new Index(owner.getMetadata().getNamespace(), Keys.OWNER, owner.getMetadata().getUid());
  }

  /**
   * The sets that an object is in. Starlane's own kinds go by their specs, since labels can be
   * edited.
   */
  public static List<Index> of(HasMetadata object) {
    String namespace = object.getMetadata().getNamespace();
    if (object instanceof Release) {
      return List.of(all(namespace), ofPackage(namespace, object.getMetadata().getName()));
    } else if (object instanceof Environment environment) {
      return List.of(all(namespace), ofEnvironment(namespace, Environments.nameOf(environment)));
    } else if (object instanceof Phase phase) {
      return List.of(ofPackage(namespace, phase.spec().packageName()));
    } else if (object instanceof Deployment deployment) {
      DeploymentSpec spec = deployment.spec();
      return List.of(
          ofPackage(namespace, spec.packageName()), ofEnvironment(namespace, spec.environment()));
    }
    String key = Metadata.isSnapshot(object) ? Keys.PACKAGE : Keys.OWNER;
    String value = Metadata.label(object, key);
    return value.isEmpty() ? List.of() : List.of(new Index(namespace, key, value));
  }
}
