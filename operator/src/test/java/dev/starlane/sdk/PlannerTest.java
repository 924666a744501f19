package dev.starlane.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.plan.Work;
import dev.starlane.plan.WorkKind;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
  /** One line, so that what follows it begins on line 2. */
  private static final String ANY = "def f(**inputs): pass\n";

  @Test
  void workOutsideAPhaseIsAPhaseOfItsOwnInFileOrder() {
    Plan plan =
        Packages.plan(
            ANY
                + """
        call(f, "first")
        phase("both", [task(f, "call input check"), deploy(environment("préprod"), f)])
        phase("empty")
        deploy(environment("last"), f)
        """);

    assertThat(Packages.outline(plan))
        .containsExactly(
            "first: first", "both: call input check, préprod", "empty: ", "last: last");
  }

  @Test
  void everySettingReachesThePlan() {
    Plan plan =
        Packages.plan(
            ANY
                + """
        phase("p", approval = "Sure?", max_parallel = 2, work = [
            call(f, "c", "Checks", {"z": 2.0, "a": (1, None)}, runner = "arm", timeout = "1m30s", retries = 3),
        ])
        """);

    Work expected =
        new Work(
            "c",
            WorkKind.CALL,
            new FunctionRef("f", null),
            null,
            "Checks",
            List.of(new Input("z", null, "2.0"), new Input("a", null, "[1,null]")),
            null,
            List.of(),
            "arm",
            90L,
            3,
            null,
            false);
    assertThat(plan.phases())
        .containsExactly(new PlannedPhase("p", "Sure?", 2, List.of(expected), false));
  }

  @Test
  void aClusterEnvironmentKeepsItsOwnAttributes() {
    String text =
        ANY
            + """
        environment("eu", {"size": "declared"})
        environment("asia", {"size": "small"})
        [call(f, e.name + " " + e["attributes"]["size"]) for e in environments()]
        """;
    Snapshot snapshot =
        Packages.snapshot(
            Map.of(Source.DEFAULT_ENTRY, text),
            "{}",
            new TargetEnvironment("eu", "{\"size\":\"large\"}"));

    assertThat(Packages.plan(snapshot).phases())
        .extracting(PlannedPhase::name)
        .containsExactly("asia small", "eu large");
  }

  @Test
  void planningReadsParamsAndItsOwnSource() {
    Map<String, String> files =
        Map.of(
            "app/release.ocu.star",
                """
                load("//lib/steps.star", "f")
                phase(params["name"], [call(f, read("./regions/" + file)) for file in read_dir("regions")])
                phase(str(host.is_dir("../lib")))
                """,
            "app/regions/b", "second",
            "app/regions/a", "first",
            "lib/steps.star", ANY);

    assertThat(
            Packages.outline(
                Packages.plan(
                    Packages.snapshot("app/release.ocu.star", files, "{\"name\":\"all\"}"))))
        .containsExactly("all: first, second", "True: ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "host.shell('true')",
        "shell('true')",
        "write('a', 'b')",
        "env()",
        "pwd()",
        "os()",
        "arch()",
        "done()"
      })
  void planningHasNoEffects(String call) {
    assertThat(Packages.refusal(call))
        .startsWith("release.ocu.star:1:")
        .contains("works only in a step");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "read('/notes.txt')",
        "read('../notes.txt')",
        "read_dir('a/../..')",
        "is_dir('/')"
      })
  void planningReadsNothingOutsideTheSource(String call) {
    assertThat(Packages.refusal(call)).contains("outside the source");
  }

  static Stream<Mistake> mistakes() {
    return Stream.of(
        new Mistake("call(f, 'a'", "("),
        new Mistake("phse('a')", "Did you mean \"phase\"?"),
        new Mistake(
            "def ship(): pass\ncall('shpi', 'a')",
            "there is no function named \"shpi\". Did you mean \"ship\"?"),
        new Mistake("call(f, 'a/b')", "\"a/b\" cannot name a call"),
        new Mistake("phase('')", "\"\" cannot name a phase"),
        new Mistake(
            "phase('a')\nphase('a')", "already a phase named \"a\", from release.ocu.star:2:"),
        new Mistake("phase('p', [call(f, 'a'), call(f, 'a')])", "already has call \"a\""),
        new Mistake("phase('p', [call(f, 'a'), f])", "work[1] is of type function, not work"),
        new Mistake("environment('e').tier", ".attributes[\"tier\"]"),
        new Mistake("phase('p', max_parallel = 0)", "max_parallel must be at least 1"),
        new Mistake(
            "e = environment('e')\nphase('p', [deploy(e, f)])\nphase('q', [deploy(e, f)])",
            "appears once in a plan"),
        new Mistake("environment('staging')\ndeploy('stagign', f)", "Did you mean \"staging\"?"),
        new Mistake(
            "environment('e', {'a': 1})\nenvironment('e', {'a': 2})",
            "declared with other attributes"),
        new Mistake("call(f, 'a', timeout = 'soon')", "timeout \"soon\" is not a duration"),
        new Mistake("call(f, 'a', retries = -1)", "retries must be at least 0"),
        new Mistake("call(f, 'a', inputs = {'a-b': 1})", "\"a-b\" cannot name an input"),
        new Mistake("call(f, 'a', inputs = {'g': f})", "inputs[\"g\"] is of type function"),
        new Mistake("call(f, 'a', inputs = {'g': [ref('./call/a')]})", "inputs[\"g\"][0] is a ref"),
        new Mistake(
            "def g(imgae): pass\ncall(g, 'a', inputs = {'image': 1})", "Did you mean \"image\"?"),
        new Mistake("def g(environment): pass\ncall(g, 'a')", "Only a deploy has an environment."),
        new Mistake("def g(): pass\ncall(g, 'a', inputs = {'x': 1})", "does not take input \"x\""),
        new Mistake(
            "def g(x): pass\ndeploy(environment('e'), f, g)",
            "nothing fills parameter \"x\" of function \"g\""),
        new Mistake("phase('a', depends_on = ['a'])", "cycle: a -> a"),
        new Mistake("phase('test')\nphase('b', depends_on = ['tset'])", "Did you mean \"test\"?"),
        new Mistake(
            "phase('a', environments = [environment('e')])",
            "function \"deploy\", and there is none"),
        new Mistake("def release(environments): pass", "must return a list of phases"),
        new Mistake("[phase(str(n)) for n in range(201)]", "201 phases, over the limit of 200"),
        new Mistake(
            "phase('p', [call(f, str(n)) for n in range(1001)])",
            "1001 work items, over the limit of 1000"));
  }

  record Mistake(String text, String cause) {}

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeIsRefusedWithItsPlaceAndCause(Mistake mistake) {
    String text = ANY + mistake.text();
    long lastLine = text.lines().count();

    assertThat(Packages.refusal(text))
        .containsPattern("^release\\.ocu\\.star:" + lastLine + ":[0-9]+: ")
        .contains(mistake.cause());
  }

  @Test
  void aPlanAtTheLimitsIsAccepted() {
    Plan plan =
        Packages.plan(
            ANY
                + """
        phase("wide", [call(f, str(n)) for n in range(1000)])
        [phase(str(n)) for n in range(199)]
        """);

    assertThat(plan.phases()).hasSize(200);
    assertThat(plan.phases().get(0).work()).hasSize(1000);
  }

  @Test
  void anOversizedSourceIsRefusedByItsSize() {
    assertThat(Packages.refusal("#".repeat(Limits.SOURCE_BYTES + 1)))
        .contains("921601 bytes, over the limit of 900 KiB");
  }

  @Test
  void anErrorInALoadedFileShowsTheWayThere() {
    Map<String, String> files =
        Map.of(
            Source.DEFAULT_ENTRY,
            "load(\"./lib.star\", \"stage\")\nstage(\"a#b\")\n",
            "lib.star",
            "def stage(name):\n    phase(name)\n");

    assertThat(Planner.plan(Packages.snapshot(files, "{}")).error())
        .startsWith("lib.star:2:")
        .contains("phase(name)", "release.ocu.star:2:", "in stage");
  }
}
