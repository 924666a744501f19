package dev.starlane.flow.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.SourceFolder;
import dev.starlane.api.SourceSpec;
import dev.starlane.plan.Input;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.sdk.Planner;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SourceEncodingTest {
  private static final String CLEAN =
      """
      def up(note):
          if note:
              pass
      deploy(environment("Z\u00fcrich"), up, inputs = {"note": '''\u65e5\u672c
      two'''})
      """;

  static Stream<String> savedForms() {
    return Stream.of(
        CLEAN,
        "\ufeff" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("    ", "\t"),
        CLEAN.strip());
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void aFilePlansAlikeHoweverItWasSavedAndWhicheverFieldHoldsIt(String text) {
    List<ConfigMap> maps =
        new ArrayList<>(
            List.of(new ConfigMapBuilder().addToData(Source.DEFAULT_ENTRY, text).build()));
    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      maps.add(binary(text.getBytes(charset)));
    }

    for (ConfigMap map : maps) {
      PlanResult planResult = plan(map);
      assertThat(planResult.error()).isNull();
      assertThat(
              requireNonNull(planResult.plan())
                  .phase("Z\u00fcrich")
                  .orElseThrow()
                  .work()
                  .get(0)
                  .inputs())
          .containsExactly(new Input("note", null, "\"\u65e5\u672c\\ntwo\""));
    }
  }

  @Test
  void aLegacyCodePageIsRefusedAtItsFirstAccent() {
    assertThat(plan(binary(CLEAN.getBytes(StandardCharsets.ISO_8859_1))).error())
        .startsWith("release.ocu.star:4:22: this is not valid UTF-8");
  }

  private static ConfigMap binary(byte[] bytes) {
    return new ConfigMapBuilder()
        .addToBinaryData(Source.DEFAULT_ENTRY, Base64.getEncoder().encodeToString(bytes))
        .build();
  }

  private static PlanResult plan(ConfigMap map) {
    SourceSpec spec = new SourceSpec("", List.of(new SourceFolder("files", "", Map.of())));
    Source source = requireNonNull(SourceAssembly.read(spec, name -> Optional.of(map)).source());
    return Planner.plan(new Snapshot("shop", 1, "r", source, "{}", List.of()));
  }
}
