package dev.starlane.local;

import dev.starlane.local.node.StepOutput;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How an embedded cluster runs.
 *
 * @param state the folder that keeps objects and logs between commands, or null to keep nothing
 * @param inPlace from a package's name to the folder that its steps run in, instead of a fresh copy
 */
public record ClusterOptions(
    @Nullable Path state, Function<String, Optional<Path>> inPlace, StepOutput output) {
  /** Keeps nothing, runs every step in a fresh copy and prints nothing. */
  public static ClusterOptions defaults() {
    return new ClusterOptions(null, name -> Optional.empty(), (labels, line) -> {});
  }
}
