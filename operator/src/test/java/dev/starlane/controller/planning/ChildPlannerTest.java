package dev.starlane.controller.planning;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Sets;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.Packages;
import dev.starlane.sdk.Planner;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("It counts this process's children")
class ChildPlannerTest {
  private static final Snapshot GOOD = Packages.snapshot("def f(): pass\ncall(f, \"café\")\n");

  @Test
  void aChildGivesTheSamePlanOrErrorAsThisProcess() {
    Snapshot bad = Packages.snapshot("fail(\"déjà vu\")\n");
    try (ChildPlanner planner = new ChildPlanner()) {
      assertThat(planner.plan(GOOD))
          .isEqualTo(PlanResult.of(requireNonNull(Planner.plan(GOOD).plan())));
      assertThat(planner.plan(bad).error())
          .contains("déjà vu")
          .isEqualTo(Planner.plan(bad).error());
    }
  }

  @Test
  void aPackageThatFillsTheHeapIsToldTheLimit() {
    try (ChildPlanner planner = new ChildPlanner()) {
      assertThat(
              planner
                  .plan(Packages.snapshot("x = [\"a\" * 10000000 for _ in range(90)]\n"))
                  .error())
          .startsWith("release.ocu.star")
          .contains("more memory than the limit of 256 MiB");
    }
  }

  @Test
  void aPackageThatNeverEndsIsToldTheLimitAndLeavesNoProcess() {
    Snapshot endless =
        Packages.snapshot("[0 for a in range(1 << 30) for b in range(1 << 30) if False]\n");
    try (ChildPlanner planner = new ChildPlanner(Duration.ofSeconds(1))) {
      Set<Long> others = children();
      assertThat(planner.plan(endless).error())
          .contains("planning took longer than the limit of 1 s");
      assertThat(children()).isSubsetOf(others);
    }
  }

  @Test
  void aChildThatGaveAPlanServesTheNextPackageAndKeepsNothingOfTheLast() {
    try (ChildPlanner planner = new ChildPlanner()) {
      Set<Long> others = children();
      planner.plan(Packages.snapshot("mine = secret('café')\nphase('a')\n"));
      Set<Long> first = Set.copyOf(Sets.difference(children(), others));

      assertThat(planner.plan(GOOD)).isEqualTo(Planner.plan(GOOD));
      assertThat(Sets.difference(children(), others)).hasSize(1).isEqualTo(first);
      assertThat(planner.plan(Packages.snapshot("fail('café')")).error()).contains("café");
    }
  }

  private static Set<Long> children() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("-Xmx256m").contains("-Xmx256m"))
        .map(ProcessHandle::pid)
        .collect(toSet());
  }

  @Test
  void aClosedPlannerBlamesNoPackage() {
    ChildPlanner planner = new ChildPlanner();
    planner.close();

    assertThatThrownBy(() -> planner.plan(GOOD))
        .isInstanceOf(IllegalStateException.class)
        .hasMessage("the planner is closed");
  }
}
