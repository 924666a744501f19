package dev.starlane.sdk.check;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.Chain;
import dev.starlane.sdk.Packages;
import dev.starlane.sdk.Planner;
import dev.starlane.sdk.catalogue.Catalogue;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckerTest {
  private static List<String> errors(String text) {
    return errors(Packages.snapshot(text));
  }

  private static List<String> errors(Snapshot snapshot) {
    return Planner.check(snapshot).stream()
        .map(each -> each.line() + ": " + each.message())
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      host.shel("x")                    | Did you mean "shell"?
      shell("x", mut = True)            | Did you mean "mute"?
      shell("x").stdot                  | Did you mean "stdout"?
      shell(3)                          | parameter "command" of shell() must be
      http.get()                        | http.get() is missing 1 required argument: url
      len(1, 2)                         | len() accepts at most 1 positional argument, but got 2
      "a".startwith("b")                | Did you mean "startswith"?
      "a".replace("b")                  | replace() is missing 1 required argument
      typed("80")                       | parameter "port" of typed() must be int, but got str
      typed(1, port = 2)                | multiple values for parameter "port"
      typed(1, ["a", 2])                | names[1] is int
      typed(typed(1))                   | must be int, but got str
      "port " + 80                      | cannot add str and int
      App(name = "a").nme               | Did you mean "name"?
      App(name = 1)                     | must be str, but got int
      Tier("glod")                      | Did you mean "gold"?
      return wait(step, "5 minutes")    | delay
      return approval(step, timeout = "0s") | timeout must be longer than zero
      return handoff("stpe")            | Did you mean "step"?
      return handoff(step, inputs = {"a": 1}) | does not take input "a"
      abort("no")                       | takes effect only when the step returns it
      prnt(1)                           | Did you mean "print"?
      """)
  void findsAMistakeInAFunctionThatNeverRuns(String line, String message) {
    assertThat(
            errors(
                """
        App = record(name = str)
        Tier = enum("gold")
        def typed(port: int, names: list[str] = []) -> str:
            return str(port)
        def step():
            pass
        def unused():
            %s
        call(step, "step")
        """
                    .formatted(line)))
        .singleElement()
        .asString()
        .startsWith("8: ")
        .contains(message);
  }

  @Test
  void reportsNamesTypesAcrossLoadInputsRefsAndHandOffsAtOnce() {
    String entry =
        """
        load("./lib.star", "scale")
        def later(tag):
            pass
        def first(count: int, a, b):
            scale(replicas = "3")
            prnt(count)
            return handoff(later)
        call(first, "first", inputs = {
            "count": "1",
            "a": ref("./call/frist#output/a"),
            "b": ref("./call/gone#output/b"),
        })
        """;
    String library = "def scale(replicas: int) -> str:\n    return replicas\n";
    assertThat(
            errors(Packages.snapshot(Map.of("release.ocu.star", entry, "lib.star", library), "{}")))
        .satisfiesExactly(
            error ->
                assertThat(error).isEqualTo("2: the result of scale() must be str, but got int"),
            error -> assertThat(error).startsWith("5: parameter \"replicas\""),
            error -> assertThat(error).startsWith("6: name \"prnt\""),
            error -> assertThat(error).startsWith("7: nothing fills parameter \"tag\""),
            error -> assertThat(error).startsWith("8: input \"count\" of first() must be int"),
            error -> assertThat(error).startsWith("10: ").contains("Did you mean \"first\"?"),
            error -> assertThat(error).startsWith("11: ").contains("does not exist"));
  }

  @Test
  void findsARefToMissingWorkInAHandOff() {
    assertThat(
            errors(
                """
        def later(a):
            pass
        def first():
            return handoff(later, inputs = {"a": ref("./call/gone#output/a")})
        call(first, "first")
        """))
        .singleElement()
        .asString()
        .startsWith("4: ")
        .contains("does not exist");
  }

  @Test
  void goesOnAfterASyntaxError() {
    assertThat(
            Planner.check(
                Packages.snapshot("def a(:\n  pass\ndef b():\n  pass\ndef c()\n  pass\n")))
        .extracting(Problem::line)
        .containsExactly(1, 5);
  }

  @Test
  void aTopLevelThatFailsStillHasItsFunctionsChecked() {
    assertThat(
            Planner.check(
                Packages.snapshot("def a(n: int):\n  pass\ndef b():\n  a('x')\nfail('no')\n")))
        .extracting(Problem::line)
        .containsExactly(4, 5);
  }

  @Test
  void validCodeThatAdaptsToItsValuesPasses() {
    assertThat(
            errors(
                """
        DELAY = params.get("delay")
        CONFIG = struct(a = 1)
        def count(n: int, names: list[str] = []):
            pass
        def only_deploys(environment):
            pass
        def shared(ctx, maybe: int | None = None, *args, **kwargs):
            x = "a"
            x = 1
            count(x)
            names = [1]
            names.clear()
            count(1, names)
            count(*args, **kwargs)
            if maybe != None:
                count(maybe)
            if hasattr(CONFIG, "b"):
                print(CONFIG.b, 1 + 2.0, sorted([1], key = lambda n: n))
            if DELAY:
                return wait(shared, DELAY)
            if ctx.environment:
                return handoff(only_deploys)
        def shadows(wait):
            wait(1, 2, 3)
        call(shared, "c")
        deploy(environment("e"), up = shared)
        """))
        .isEmpty();
  }

  @Test
  void theOperatorRefusesOnlyWhatIsCertainToFail() {
    String text =
        """
        def helper():
            shell("x", mut = True)
        def step(build):
            %s
        call(step, "step")
        """;
    assertThat(Planner.plan(Packages.snapshot(text.formatted("helper()"))).error())
        .startsWith("release.ocu.star:2:16: shell() got an unexpected keyword");
    for (String body :
        List.of(
            "pass",
            "build.number > 9 and helper()",
            "if build.number:\n        return\n    helper()")) {
      Snapshot snapshot = Packages.snapshot(text.formatted(body));
      assertThat(Planner.plan(snapshot).error()).isNull();
      assertThat(errors(snapshot)).hasSize(1);
    }
  }

  @Test
  void knowsTheFieldsThatACommandsResultReallyHas() {
    JsonNode result =
        Json.tree(Chain.calling("def run():\n  return done({'r': shell('x')})").outputs())
            .path("r");
    assertThat(InferredValue.SHELL_RESULT.fields())
        .containsOnlyKeys(result.properties().stream().map(Map.Entry::getKey).toList());
  }

  @Test
  void aSecretStaysMasked() {
    assertThat(
            Planner.check(
                Packages.snapshot("S = secret('hunter22')\ndef f():\n  return wait(f, S)\n")))
        .singleElement()
        .asString()
        .contains("delay")
        .doesNotContain("hunter22");
  }

  @Test
  void theCheckerFollowsEachBuiltinThatNamesANextStep() {
    assertThat(
            Catalogue.sdk().functions().stream()
                .filter(function -> function.resultType().equals("outcome"))
                .filter(
                    function ->
                        function.parameters().stream().anyMatch(it -> it.name().equals("fn")))
                .map(Catalogue.Builtin::name))
        .containsExactlyInAnyOrderElementsOf(CallCheck.HANDOVERS);
  }
}
