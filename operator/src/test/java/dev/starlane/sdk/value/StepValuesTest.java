package dev.starlane.sdk.value;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Limits;
import dev.starlane.sdk.Chain;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StepValuesTest {
  private static Chain returning(String outcome) {
    return Chain.calling("def run(): return " + outcome);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2.0",
        "-0.0",
        "1e100",
        "5e-324",
        "0.1",
        "2",
        "1 << 200",
        "-(1 << 63) - 1",
        "None",
        "True",
        "'2'",
        "''",
        "'naïve 日本 🚀'",
        "'\\n\\t\\\\\\\"\\0'",
        "{'z': 1, 'a': {'y': [], 'b': {}}, '': 2.5}"
      })
  void aValueArrivesInTheNextStepAsItLeft(String value) {
    Chain chain =
        Chain.calling(
            """
        VALUE = %s
        def run():
            print(type(VALUE), repr(VALUE))
            return handoff(show, memo = {"v": VALUE}, inputs = {"v": VALUE})
        def show(v, memo):
            print(type(v), repr(v))
            print(type(memo["v"]), repr(memo["v"]))
        """
                .formatted(value));
    chain.outputs();

    assertThat(chain.host.printed).hasSize(3).containsOnly(chain.host.printed.get(0));
  }

  @Test
  void tuplesBecomeListsAndStructsDicts() {
    assertThat(
            returning("done({'t': (1, 2), 's': struct(z = 1, a = 2), 'e': environment('eu')})")
                .outputs())
        .isEqualTo(
            "{\"t\":[1,2],\"s\":{\"z\":1,\"a\":2},\"e\":{\"name\":\"eu\",\"attributes\":{}}}");
  }

  @Test
  void anEnvironmentSurvivesAsADictOrAsJson() {
    Chain chain =
        Chain.calling(
            """
        EU = environment("eu", {"zones": [1, 2.0]})
        def run():
            return done({"same": [environment_from_dict(EU.dict()) == EU, environment_from_json(EU.json()) == EU],
                         "encoded": json.decode(json.encode(EU)) == EU.dict()})
        """);

    assertThat(chain.outputs()).isEqualTo("{\"same\":[true,true],\"encoded\":true}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      done({"a": [1, {"b": run}]})                 | outputs["a"][1]["b"] is of type function
      done({"a": {1: 2}})                          | outputs["a"] has the key 1
      done({"a": float("nan")})                    | outputs["a"] is nan
      done({"a": host})                            | outputs["a"] is of type module
      wait(run, "1s", {"a": range(3)})             | memo["a"] is of type range
      """)
  void aValueThatCannotTravelIsRefusedByItsKey(String outcome, String cause) {
    assertThat(returning(outcome).failure().message())
        .startsWith("release.ocu.star:1:")
        .contains(cause);
  }

  @Test
  void aValueThatContainsItselfIsRefused() {
    assertThat(
            Chain.calling("def run():\n  a = []\n  a.append(a)\n  return done({'loop': a})")
                .failure()
                .message())
        .endsWith("outputs[\"loop\"][0] contains itself");
  }

  @Test
  void nestingStopsAtItsLimit() {
    String text =
        "def run():\n  a = 0\n  for _ in range(%d):\n    a = [a]\n  return done({'a': a})";

    assertThat(Chain.calling(text.formatted(200)).outputs()).contains("[".repeat(200) + "0");
    assertThat(Chain.calling(text.formatted(201)).failure().message())
        .endsWith("deeper than the limit of 200");
  }

  @Test
  void outputsOfExactlyTheLimitArriveWhole() {
    assertThat(returning("done({'a': 'x' * (256 * 1024 - 8)})").outputs())
        .hasSize(Limits.VALUE_BYTES);
  }

  @Test
  void largerOutputsAreRefusedByNameAndSize() {
    assertThat(returning("done({'ok': 1, 'report': 'é' * (150 * 1024)})").failure().message())
        .contains("outputs is 307220 bytes, over the limit of 256 KiB", "\"report\", at 300 KiB");
  }

  @Test
  void theMemosLimitCountsWhatEarlierStepsLeft() {
    Chain chain =
        Chain.calling("def run(memo): return handoff(run, memo = {str(len(memo)): 'x' * 100000})");

    assertThat(chain.steps())
        .hasSize(3)
        .last()
        .asString()
        .contains("the size of memo is 300022 bytes");
  }

  @Test
  void sharedListsThatSpellAHugeValueAreRefusedWithoutSpellingIt() {
    assertThat(
            Chain.calling(
                    "def run():\n  a = ['x' * 1000]\n  for _ in range(60):\n    a = [a, a]\n  return done({'a': a})")
                .failure()
                .message())
        .contains("at the key \"a\", far over the limit of 256 KiB");
  }
}
