package dev.starlane.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StepsTest {
  private static FunctionRef function(String name) {
    return new FunctionRef(name, Source.DEFAULT_ENTRY);
  }

  @Test
  void argumentsAreGivenByNameInAnyOrder() {
    Chain chain =
        Chain.of(
                """
        def up(memo, size, build, environment, ctx, spare = "default"):
            print(memo, size, spare, environment.name, environment.attributes)
            print(build.number, build.revision, build.inputs, build.outputs)
            print(ctx.inputs.size, ctx.inputs.extra, ctx.build == build, ctx.environment == environment)
        deploy(environment("eu", {"zones": 3}), up, inputs = {"size": 2, "extra": "x"})
        """)
            .withBuildOutputs("{\"tag\":\"t\"}");

    assertThat(chain.outputs()).isEqualTo("{}");
    assertThat(chain.host.printed)
        .containsExactly(
            "{} 2 default eu {\"zones\": 3}", "7 4f2a9c1 {} {\"tag\": \"t\"}", "2 x True True");
  }

  @Test
  void anInputWinsOverTheContextOfTheSameName() {
    assertThat(
            Chain.of(
                    "call(lambda build, **rest: done({'b': build, 'r': rest}), 'a', inputs = {'build': 1, 'x': 2})")
                .outputs())
        .isEqualTo("{\"b\":1,\"r\":{\"x\":2}}");
  }

  @Test
  void theWorksOwnFunctionMayBeAClosure() {
    Snapshot snapshot =
        Packages.snapshot(
            """
        def builder(arch):
            def run():
                return done({"arch": arch})
            return run
        phase("matrix", [call(builder(arch), arch) for arch in ["amd64", "arm64"]])
        """);

    assertThat(new Chain(snapshot, "matrix", "arm64").outputs()).isEqualTo("{\"arch\":\"arm64\"}");
  }

  @Test
  void everyArgumentOfAnOutcomeReachesTheOperator() {
    Chain chain =
        Chain.calling(
            """
        def run():
            return handoff(pause, "Moving", {"a": 1}, runner = "arm")
        def pause():
            return wait("ask", "1h30m", on_abort = undo)
        def ask():
            return approval(finish, "Sure?", {"b": 2}, approvers = 2, timeout = "2d", on_abort = undo)
        def finish(memo):
            return done(memo, tags = ["v1.2", "stable"], annotation = "Shipped")
        def undo():
            pass
        """);

    assertThat(chain.steps())
        .containsExactly(
            new Outcome.Handoff(
                new Outcome.Next(function("pause"), "Moving", "{\"a\":1}", null, "arm", List.of())),
            new Outcome.Wait(
                new Outcome.Next(function("ask"), "", null, null, null, List.of()),
                5_400_000,
                function("undo"),
                false),
            new Outcome.Approval(
                new Outcome.Next(
                    function("finish"), "Sure?", "{\"a\":1,\"b\":2}", null, null, List.of()),
                2,
                172_800_000L,
                function("undo")),
            new Outcome.Done("{\"a\":1,\"b\":2}", List.of("v1.2", "stable"), "Shipped"));
  }

  @Test
  void inputsCarryOverUnlessOthersAreGiven() {
    Chain chain =
        Chain.of(
            """
        def one(a, b):
            return handoff(two)
        def two():
            return next(three)
        def three(b):
            return next(four, inputs = {"c": b + 1})
        def four(**inputs):
            return done(inputs)
        call(one, "job", inputs = {"a": 1, "b": 2})
        """);

    assertThat(chain.outputs()).isEqualTo("{\"c\":3}");
  }

  @Test
  void twoFunctionsMayHandOffToEachOther() {
    Chain chain =
        Chain.calling(
            """
        def run(memo):
            return handoff(check, memo = {"laps": memo.get("laps", 0) + 1})
        def check(memo):
            return handoff(run) if memo["laps"] < 3 else abort("enough")
        """);

    assertThat(chain.steps()).hasSize(6).endsWith(new Outcome.Abort("enough"));
  }

  @Test
  void aChainGoesOnInALibrarysPrivateFunction() {
    Map<String, String> files =
        Map.of(
            Source.DEFAULT_ENTRY,
            "load('./lib.star', begin = 'soak')\ndef _check(): fail('wrong file')\ncall(begin, 'job')",
            "lib.star",
            "def soak(): return wait(_check, '1s')\ndef _check(): return done({'in': 'lib'})");

    assertThat(new Chain(Packages.snapshot(files, "{}"), "job", "job").outputs())
        .isEqualTo("{\"in\":\"lib\"}");
  }

  @Test
  void theTopLevelDoesNotPrintInEveryStep() {
    Chain chain = Chain.calling("print('top')\ndef run():\n  print('step')");
    chain.outputs();

    assertThat(chain.host.printed).containsExactly("step");
  }

  @Test
  void aFailureHasItsPlaceAndItsTraceback() {
    Outcome.Fail failure =
        Chain.calling("def inner():\n  fail('no disk')\ndef run():\n  inner()").failure();

    assertThat(failure.message()).matches("release\\.ocu\\.star:2:[0-9]+: .*no disk");
    assertThat(failure.details()).containsSubsequence("release.ocu.star:4:", "in run", "in inner");
    assertThat(failure.timedOut()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      return {"a": 1}                              | returned a value of type dict
      abort("sick")                                | write "return abort(...)"
      approval(run)                                | write "return approval(...)"
      return handoff(lambda: None)                 | must be defined at the top level
      return handoff("rnu")                        | Did you mean "run"?
      return wait(needy, "5m")                     | nothing fills parameter "x"
      return wait(run, "5m", on_abort = needy)     | nothing fills parameter "x"
      return handoff(run, inputs = {"x": 1})       | does not take input "x"
      return wait(run, "5")                        | delay "5" is not a duration
      return approval(run, approvers = 0)          | approvers must be at least 1
      return done(tags = ["r3"])                   | "r3" cannot be a tag
      return done(tags = ["a b"])                  | "a b" cannot be a tag
      return done({"a": 1}, output = {"b": 2})     | not both
      phase("late")                                | fixed before any step runs
      """)
  void aMistakeFailsTheStepWithItsPlaceAndCause(String statement, String cause) {
    assertThat(
            Chain.calling("def run(): " + statement + "\ndef needy(x): pass").failure().message())
        .startsWith("release.ocu.star:1:")
        .contains(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "abort('sick')",
        "approval(run)",
        "wait(run, '1m')",
        "handoff(run)",
        "next(run)",
        "done({'a': 1})"
      })
  void aForgottenReturnStopsTheStepBeforeWhatFollows(String outcome) {
    Chain chain =
        Chain.calling(
            "def run():\n  if True:\n    " + outcome + "\n  shell('promote')\n  return done()");

    assertThat(chain.failure().message())
        .startsWith("release.ocu.star:3:5: ")
        .endsWith("write \"return " + outcome.substring(0, outcome.indexOf('(')) + "(...)\"");
    assertThat(chain.host.commands).isEmpty();
  }

  @Test
  void anOutcomeThatIsMadeAndNotChosenIsNoMistake() {
    assertThat(
            Chain.calling("def run(): return {'bad': abort('no'), 'good': done({'a': 1})}['good']")
                .outputs())
        .isEqualTo("{\"a\":1}");
  }

  @Test
  void aGateThatTheCallerDropsIsNotASuccess() {
    assertThat(
            Chain.calling("def ask(): return approval(run)\ndef run(): ask()").failure().message())
        .endsWith("\"run\" returned None; a \"return\" is missing");
  }

  @Test
  void aStepOfAFunctionThatIsGoneFails() {
    assertThat(Chain.calling("def run(): pass").goingOnWith(function("gone")).failure().message())
        .endsWith("release.ocu.star defines no function \"gone\"");
  }
}
