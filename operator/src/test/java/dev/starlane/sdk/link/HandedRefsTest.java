package dev.starlane.sdk.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.sdk.Chain;
import dev.starlane.sdk.Packages;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandedRefsTest {
  private static Chain handing(String inputs) {
    return new Chain(
        Packages.snapshot(
            """
        def idle(**inputs): pass
        def run(): return next(idle, inputs = %s)
        phase("early", work = [call(idle, "build")])
        phase("now", work = [
            call(run, "job"),
            call(idle, "peer"),
            call(idle, "reader", inputs = {"a": ref("./call/job")}),
            call(idle, "far", inputs = {"a": ref("./call/reader")}),
        ])
        phase("late", work = [call(idle, "after")])
        """
                .formatted(inputs)),
        "now",
        "job");
  }

  private static Outcome.Next next(String inputs) {
    Outcome outcome = handing(inputs).step();
    assertThat(outcome).isInstanceOf(Outcome.Handoff.class);
    return ((Outcome.Handoff) outcome).next();
  }

  @Test
  void constantsAndRefsTravelApartAndCallsGetTheirPhase() {
    Outcome.Next next =
        next(
            """
        {"n": 2.0, "ok": ref("./custom/go/eu"), "tag": input("./task/build#output/tag", ""), "p": ref("./call/peer")}""");

    assertThat(next.inputs()).isEqualTo("{\"n\":2.0}");
    assertThat(next.refs())
        .containsExactly(
            new Input("ok", "./custom/go/eu", null),
            new Input("tag", "./call/early/build#output/tag", "\"\""),
            new Input("p", "./call/now/peer", null));
  }

  @Test
  void refsAloneStillReplaceTheChainsInputs() {
    assertThat(next("{\"ok\": ref(\"./custom/go\")}").inputs()).isEqualTo("{}");
  }

  @ParameterizedTest
  @CsvSource({
    "nothing, does not exist",
    "after, runs later",
    "job, cannot end before",
    "far, cannot end before"
  })
  void aRefThatNothingCanFillTakesItsDefaultOrFailsTheStep(String call, String cause) {
    Outcome.Next next = next("{\"a\": input(\"./call/%s\", None)}".formatted(call));

    assertThat(next.inputs()).isEqualTo("{\"a\":null}");
    assertThat(next.refs()).isEmpty();
    assertThat(handing("{\"a\": ref(\"./call/%s\")}".formatted(call)).failure().message())
        .startsWith("release.ocu.star:2:")
        .contains(cause);
  }

  @Test
  void anOutcomeWithoutRefsReadsAsHavingNone() {
    assertThat(
            Json.read("{\"function\":{\"name\":\"f\"},\"annotation\":\"\"}", Outcome.Next.class)
                .refs())
        .isEmpty();
  }
}
