package dev.starlane.cli.author;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.cli.Ended;
import dev.starlane.plan.Plan;
import dev.starlane.plan.Source;
import dev.starlane.plan.WorkKind;
import dev.starlane.sdk.Planner;
import dev.starlane.source.PackageFolder;
import dev.starlane.source.PackageSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for each package under {@code examples}, also one that is added later. */
class ExamplesTest {
  static List<Path> packages() throws IOException {
    try (Stream<Path> files = Files.walk(Repository.file("examples"))) {
      return files
          .filter(file -> file.endsWith(Source.DEFAULT_ENTRY))
          .map(file -> Objects.requireNonNull(file.getParent()))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("packages")
  void itPassesTheCheckWithNoWarning(Path example) {
    assertThat(Ended.of(List.of("check", example.toString())).expect(0).out())
        .isEqualTo(example + ": ok\n");
  }

  @ParameterizedTest
  @MethodSource("packages")
  void itHasTestsAndPassesThem(Path example) {
    assertThat(Ended.of(List.of("test", example.toString())).expect(0).out())
        .endsWith(" passed, 0 failed\n");
  }

  @ParameterizedTest
  @MethodSource("packages")
  void itCleansUpAndLeavesNoDeployOut(Path example) {
    PackageSource source = PackageSource.read(PackageFolder.find(example), List.of());
    Plan plan = Objects.requireNonNull(Planner.plan(source.snapshot(Map.of())).plan());

    assertThat(plan.phases().stream().flatMap(phase -> phase.work().stream()))
        .anyMatch(work -> work.onFailure() != null)
        .noneMatch(work -> work.kind() == WorkKind.DEPLOY && work.onFailure() == null);
  }
}
