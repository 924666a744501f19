package dev.starlane.source;

import static java.util.Comparator.comparing;

import dev.starlane.api.Environment;
import dev.starlane.flow.environment.Environments;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A package's files, as every command reads them from disk.
 *
 * @param withTests the source and the test files
 * @param packed what {@code starlane pack} wrote. It is no source, but people keep Environments in
 *     it.
 */
public record PackageSource(
    PackageFolder folder, Source withTests, SortedMap<String, byte[]> packed) {
  /**
   * Reads the package.
   *
   * @param outputs files and folders that the command is about to write, and which need not exist
   */
  public static PackageSource read(PackageFolder folder, List<Path> outputs) {
    return SourceReader.read(folder, outputs);
  }

  /** What is released. */
  public Source source() {
    return SourceExclusions.withoutTests(withTests);
  }

  public List<Environment> environments() {
    return EnvironmentManifests.in(allFiles());
  }

  /** For a command that does not use the Environments, and leaves the rest of them to a cluster. */
  public void requireValidEnvironmentNames() {
    EnvironmentManifests.requireValidNames(allFiles());
  }

  private Source allFiles() {
    SortedMap<String, byte[]> files = new TreeMap<>(withTests.files());
    files.putAll(packed);
    return new Source(withTests.entry(), files);
  }

  /** The first release, in a namespace that has only the package's own Environments. */
  public Snapshot snapshot(Map<String, String> inputs) {
    List<TargetEnvironment> targets =
        environments().stream()
            .map(Environments::target)
            .sorted(comparing(TargetEnvironment::name))
            .toList();
    return new Snapshot(folder.name(), 1, "", source(), Json.write(new TreeMap<>(inputs)), targets);
  }
}
