package dev.starlane.testing;

import dev.starlane.api.Environment;
import dev.starlane.api.SourceSpec;
import dev.starlane.plan.Source;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.List;
import java.util.function.Supplier;

/**
 * The package that a test file is about.
 *
 * @param source with the test files
 * @param objects called only by tests that plan or release, so that the others start sooner. It
 *     throws {@link Invalid} when there is nothing to release.
 */
public record TestedPackage(String name, Source source, Supplier<Applied> objects) {
  /** The package as a cluster would be given it. */
  public record Applied(
      Source source, List<ConfigMap> configMaps, SourceSpec spec, List<Environment> environments) {}

  /** The package is at fault, rather than the test. */
  public static final class Invalid extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Invalid(String message) {
      super(message);
    }
  }
}
