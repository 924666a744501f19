package dev.starlane.sdk.modules.kube;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.StoredValue;
import dev.starlane.protocol.Step;
import dev.starlane.sdk.Packages;
import dev.starlane.sdk.Planner;
import dev.starlane.sdk.Steps;
import dev.starlane.sdk.host.RecordingHost;
import net.starlark.java.eval.EvalException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EffectsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      done({"a": [{"b": "x" + KEY}]})          | outputs["a"] holds a secret
      done({KEY: 1})                           | outputs["***"] holds a secret
      wait(build, "1s", memo = {"m": KEY})     | memo["m"] holds a secret
      abort("bad " + KEY)                      | bad ***
      abort("x" * 994 + KEY)                   | x***
      fail([KEY])                              | ["***"]
      read("x" * 194 + KEY)                    | x***
      http.get("ftp://shop")                   | is not an http or https address
      http.get("http://shop", {"A": 1})        | headers["A"] is of type int
      kube.apply({"apiVersion": "v1"})         | object 1 of the manifest has no kind
      kube.apply("a: [")                       | not valid YAML at line 1
      kube.delete("v1", "Pod", "")             | "" cannot name an object
      kube.get("Pod", "shop")                  | "Pod" is not an API version
      """)
  void aStepSaysWhatIsWrongAndShowsNoSecret(String expression, String message) {
    Snapshot snapshot =
        Packages.snapshot(
            """
        KEY = secret("hunter" + '"2-and-more')
        def build(): return %s
        call(build, "build")
        """
                .formatted(expression));
    StoredValue none = StoredValue.EMPTY;
    Step step =
        new Step(
            "s",
            "build",
            "build",
            false,
            new FunctionRef("build", null),
            none,
            false,
            none,
            none,
            true,
            600,
            null);

    assertThat(Steps.run(snapshot, step, StoredValue::json, new RecordingHost()).toString())
        .contains(message)
        .doesNotContain("hunter");
  }

  @Test
  void aManifestHasOctalModesAndKeepsDatesAsText() throws EvalException {
    assertThat(Manifests.parse("mode: 0755\nday: 2026-01-02\n---\n"))
        .containsExactly(Json.tree("{\"mode\": 493, \"day\": \"2026-01-02\"}"));
  }

  @Test
  void aSecretIsMaskedWhenPlanningFails() {
    assertThat(Planner.plan(Packages.snapshot("fail('bad ' + secret('hun' + 'ter'))")).toString())
        .contains("bad ***")
        .doesNotContain("hunter");
  }
}
