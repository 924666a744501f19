package dev.starlane.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Json;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.plan.Work;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Makes snapshots of Starlark text, and plans them. It leaves the checker out, so that tests reach
 * the errors that steps give when they run.
 */
public final class Packages {
  private Packages() {}

  /** Release @7 of a package whose only file is this text, in a namespace with no Environments. */
  public static Snapshot snapshot(String text) {
    return snapshot(Map.of(Source.DEFAULT_ENTRY, text), Json.EMPTY_OBJECT);
  }

  public static Snapshot snapshot(
      Map<String, String> files, String inputs, TargetEnvironment... environments) {
    return snapshot(Source.DEFAULT_ENTRY, files, inputs, environments);
  }

  static Snapshot snapshot(
      String entry, Map<String, String> files, String inputs, TargetEnvironment... environments) {
    SortedMap<String, byte[]> bytes = new TreeMap<>();
    files.forEach((path, text) -> bytes.put(path, text.getBytes(UTF_8)));
    return new Snapshot(
        "shop", 7, "4f2a9c1", new Source(entry, bytes), inputs, List.of(environments));
  }

  public static Plan plan(String text) {
    return plan(snapshot(text));
  }

  public static Plan plan(Snapshot snapshot) {
    PlanResult planResult = Planner.planWithoutChecker(snapshot);
    assertThat(planResult.error()).isNull();
    return requireNonNull(planResult.plan());
  }

  /** The first line of the reason why the text has no plan. */
  public static String refusal(String text) {
    return refusal(snapshot(text));
  }

  static String refusal(Snapshot snapshot) {
    PlanResult planResult = Planner.planWithoutChecker(snapshot);
    assertThat(planResult.plan()).isNull();
    return requireNonNull(planResult.error()).lines().findFirst().orElseThrow();
  }

  /** Each phase, like {@code staging: eu, us}. */
  public static List<String> outline(Plan plan) {
    return plan.phases().stream()
        .map(
            phase ->
                phase.name()
                    + ": "
                    + String.join(", ", phase.work().stream().map(Work::name).toList()))
        .toList();
  }

  public static Work work(Plan plan, String phase, String name) {
    return plan.phase(phase).orElseThrow().work(name).orElseThrow();
  }
}
