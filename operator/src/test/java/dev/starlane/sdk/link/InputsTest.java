package dev.starlane.sdk.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Input;
import dev.starlane.plan.Plan;
import dev.starlane.plan.Work;
import dev.starlane.sdk.Chain;
import dev.starlane.sdk.Packages;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputsTest {
  private static final String ANY = "def f(**inputs): pass\n";

  @Test
  void aMisspeltCallGetsASuggestionAtTheRef() {
    assertThat(
            Packages.refusal(
                ANY
                    + """
        call(f, "build")
        call(f, "ship", inputs = {
            "tag": ref("./call/biuld#output/tag"),
        })
        """))
        .matches("release\\.ocu\\.star:4:[0-9]+: .*")
        .endsWith(
            "input \"tag\" refers to call \"biuld\", which does not exist. Did you mean \"build\"?");
  }

  @Test
  void aRefToLaterWorkIsRefused() {
    assertThat(
            Packages.refusal(ANY + "call(f, 'a', inputs = {'x': ref('./call/b')})\ncall(f, 'b')"))
        .contains("which runs later, in phase \"b\"");
  }

  @Test
  void aRefOfTheWrongKindNamesWhatIsThere() {
    assertThat(
            Packages.refusal(
                ANY + "deploy(environment('a'), f)\ncall(f, 'b', inputs = {'x': ref('./call/a')})"))
        .endsWith("There is a deploy \"a\" in phase \"a\".");
  }

  @Test
  void aNameInTwoPhasesNeedsItsPhase() {
    assertThat(
            Packages.refusal(
                ANY
                    + """
        phase("p", [call(f, "a")])
        phase("q", [call(f, "a")])
        call(f, "b", inputs = {"x": ref("./call/a#output/x")})
        """))
        .endsWith("Say which, as in \"./call/p/a#output/x\"");
  }

  @Test
  void workWaitsForWhatItReadsInItsOwnPhase() {
    Plan plan =
        Packages.plan(
            ANY
                + """
        phase("p", [call(f, "a", inputs = {"x": ref("./call/b#output/x"), "y": ref("./call/b")}), call(f, "b")])
        """);

    assertThat(plan.phases().get(0).work())
        .extracting(Work::after)
        .containsExactly(List.of("b"), List.of());
  }

  @Test
  void aCycleOfRefsIsNamed() {
    assertThat(
            Packages.refusal(
                ANY
                    + """
        phase("p", [call(f, a, inputs = {"x": ref("./call/" + b)}) for a, b in [("a", "b"), ("b", "c"), ("c", "a")]])
        """))
        .contains("makes a cycle: a -> b -> c -> a");
  }

  @Test
  void aRefThatNothingCanFillBecomesItsDefault() {
    Plan plan =
        Packages.plan(
            ANY
                + """
        call(f, "a", inputs = {
            "absent": input("./call/nothing", default = None),
            "later": input("./call/b", default = False),
            "own": input("./call/a", default = ""),
        })
        call(f, "b")
        """);

    Work work = Packages.work(plan, "a", "a");
    assertThat(work.inputs())
        .containsExactly(
            new Input("absent", null, "null"),
            new Input("later", null, "false"),
            new Input("own", null, "\"\""));
    assertThat(work.after()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "./custom/go",
        "./@/custom/size",
        "./@3/call/gone#output/x",
        "backend/@/deploy/qa#output/url"
      })
  void aRefBeyondThisReleasesWorkIsLeftForTheOperator(String ref) {
    Plan plan = Packages.plan(ANY + "call(f, 'a', inputs = {'x': ref('%s')})".formatted(ref));

    assertThat(Packages.work(plan, "a", "a").inputs()).containsExactly(new Input("x", ref, null));
  }

  @Test
  void aConstantIsCopiedWhenTheWorkIsDeclared() {
    Plan plan =
        Packages.plan(
            ANY + "zones = ['a']\ncall(f, 'a', inputs = {'zones': zones})\nzones.append('b')");

    assertThat(Packages.work(plan, "a", "a").inputs())
        .containsExactly(new Input("zones", null, "[\"a\"]"));
  }

  @Test
  void aRefIsItsPathToPeopleAndACallInAContainer() {
    Chain chain =
        Chain.calling("def run():\n  print(str(ref('./call/a')), str([ref('./call/a')]))");
    chain.outputs();

    assertThat(chain.host.printed).containsExactly("./call/a [ref(\"./call/a\")]");
  }
}
