package dev.starlane.sdk.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.sdk.Packages;
import dev.starlane.sdk.Planner;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CleanupCheckTest {
  private static final String STEPS =
      """
      def end(): pass
      def pause(): return approval(first, on_abort = "end")
      def second(): return pause()
      def first(): return handoff(second)
      def plain(): return wait(plain, "1m", on_abort = None)
      """;

  private static List<String> problems(String work) {
    return Planner.check(Packages.snapshot(STEPS + work)).stream()
        .map(each -> each.severity() + " " + each.line() + ": " + each.message())
        .toList();
  }

  @Test
  void anOnAbortIsFoundThroughHandOffsAndHelpersAndWarnsOnceForEachPlace() {
    String work =
        """
        phase("all", work = [deploy(environment(name), first) for name in ["a", "b", "c"]])
        call(second, "other")
        """;

    assertThat(problems(work))
        .satisfiesExactly(
            it ->
                assertThat(it)
                    .startsWith("WARNING 6: this deploy has an on_abort (release.ocu.star:2:"),
            it -> assertThat(it).startsWith("WARNING 7: this call has"));
    assertThat(Planner.plan(Packages.snapshot(STEPS + work)).error()).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "deploy(environment('a'), first, on_failure = end)",
        "deploy(environment('a'), plain)",
        "deploy(environment('a'), end, down = first)"
      })
  void workThatAnOnFailureWouldNotHelpGetsNoWarning(String work) {
    assertThat(problems(work)).isEmpty();
  }

  @Test
  void aWarningAndAnErrorAreBothReported() {
    assertThat(problems("deploy(environment('a'), first)\ndef f(): host.shel('x')"))
        .satisfiesExactly(
            it -> assertThat(it).startsWith("WARNING 6:"),
            it -> assertThat(it).startsWith("ERROR 7:"));
  }

  @Test
  void anOnFailureMayTakeTheFailureTheInputsAndTheCause() {
    assertThat(
            problems(
                """
        def up(size, build): print(build.cause, build.expedited)
        def clean(size, failure, environment, build, memo, ctx):
            print(failure.reason, failure.message, failure.function, ctx.failure, build.cause)
        deploy(environment("a"), up, on_failure = clean, inputs = {"size": 1}, rollback = True)
        """))
        .isEmpty();
  }

  @Test
  void aParameterOfAnOnFailureThatNothingFillsIsAnError() {
    assertThat(
            problems("def clean(falure): pass\ndeploy(environment('a'), end, on_failure = clean)"))
        .singleElement()
        .asString()
        .startsWith("ERROR 7: nothing fills parameter \"falure\"")
        .contains("Did you mean \"failure\"?");
  }

  @Test
  void anOnAbortHasNoFailure() {
    assertThat(
            problems(
                """
        def clean(failure): pass
        def up(): return wait(end, "1m", on_abort = clean)
        deploy(environment("a"), up, on_failure = clean)
        """))
        .singleElement()
        .asString()
        .startsWith("ERROR 7:")
        .contains("Only an on_failure has a failure");
  }
}
