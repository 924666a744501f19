package dev.starlane.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.RecordJson;
import dev.starlane.plan.StoredValue;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jackson's data binding is the reference for what does without it. */
class RecordJsonTest {
  private static final String TEXT = "a \"b\" \\ \n\t\u0001 é 😀 \ud800 </>";
  private static final FunctionRef FUNCTION = new FunctionRef(TEXT, "lib/a.star");

  static Stream<Outcome> outcomes() {
    Outcome.Next full =
        new Outcome.Next(FUNCTION, TEXT, "{}", "{}", "arm", List.of(new Input("a", "./b", null)));
    Outcome.Next bare = new Outcome.Next(new FunctionRef("f", null), "", null, null, null, null);
    return Stream.of(
        new Outcome.Done("{}", List.of("v1", TEXT), ""),
        new Outcome.Handoff(bare),
        new Outcome.Wait(full, Long.MAX_VALUE, FUNCTION, false),
        new Outcome.Approval(full, 2, 5_000_000_000L, null),
        new Outcome.Abort(TEXT),
        new Outcome.Fail(TEXT, "", true));
  }

  @ParameterizedTest
  @MethodSource("outcomes")
  void anOutcomeIsWrittenAsJacksonWritesIt(Outcome outcome) {
    StepReport report = new StepReport(outcome, null, 3);
    assertThat(RecordJson.write(report)).isEqualTo(Json.write(report));
  }

  @Test
  void thoseAreAllTheKindsOfOutcome() {
    assertThat(outcomes().<Class<?>>map(Outcome::getClass))
        .containsExactlyInAnyOrder(Outcome.class.getPermittedSubclasses());
  }

  @Test
  void aStepIsReadWholeAndALaterVersionsFieldsAreIgnored() {
    Step step =
        new Step(
            "s",
            TEXT,
            "w",
            true,
            FUNCTION,
            StoredValue.EMPTY,
            false,
            new StoredValue(null, "map"),
            StoredValue.inline(TEXT),
            true,
            1L << 40,
            null);
    String json = Json.write(step).replaceFirst("\\{", "{\"later\": [1],");
    assertThat(RecordJson.read(json, Step.class)).isEqualTo(step);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[]",
        "null",
        "{\"down\": 1}",
        "{\"function\": \"f\"}",
        "{\"work\": {}}",
        "{\"timeoutSeconds\": \"1\"}"
      })
  void whatIsNotAStepIsRefused(String json) {
    assertThatIllegalArgumentException().isThrownBy(() -> RecordJson.read(json, Step.class));
  }

  @Test
  void aTreeAndAStringAreAsJacksonMakesThem() throws Exception {
    String json =
        "{\"z\": [1, -2147483649, 99999999999999999999, 2.0, -0.0, 1e400, true, false, null, {}, []], \"a\": 1, \"a\": %s}"
            .formatted(Json.write(TEXT));
    JsonNode reference = Json.read(json, JsonNode.class);
    assertThat((Object) Json.tree(json)).isEqualTo(reference).hasToString(reference.toString());
    assertThat(Json.write(TEXT)).isEqualTo(new ObjectMapper().writeValueAsString(TEXT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", "{", "[1,", "{\"a\":", "{} 1", "[}", "nul"})
  void whatIsNotOneValueIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Json.tree(text));
  }

  @Test
  void aTreeThatIsTooDeepIsRefusedBeforeTheStackOverflows() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.tree("[".repeat(100_000)))
        .withMessageContaining("depth");
  }
}
