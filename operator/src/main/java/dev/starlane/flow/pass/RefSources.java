package dev.starlane.flow.pass;

import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.plan.StoredValue;
import java.util.List;
import java.util.Optional;

/** The part of a {@link View} in which refs find their values. */
public interface RefSources {
  /** The ConfigMap behind shared custom values. */
  String SHARED_CUSTOM = "starlane-custom";

  /** A change of its messages alone causes no pass. */
  Optional<Release> release(String name);

  List<Release> releases();

  /**
   * The Phases of all of a package's releases. Their changes cause no pass; see {@link #follow}.
   */
  List<Phase> phases(String packageName);

  /** Asks for a pass when the named work of a package gets new outputs. */
  void follow(String packageName, String work);

  /** A package's Deployment in an environment. Only new outputs cause a pass. */
  Optional<Deployment> deployed(String packageName, String environment);

  Optional<Environment> environment(String name);

  /** A key of the ConfigMap {@code starlane-custom}. */
  Optional<String> sharedCustom(String name);

  /** Empty only when the value's ConfigMap is certainly gone. */
  Optional<String> json(StoredValue value);
}
