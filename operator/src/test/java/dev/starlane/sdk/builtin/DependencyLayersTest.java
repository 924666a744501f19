package dev.starlane.sdk.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.sdk.Packages;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DependencyLayersTest {
  @Test
  void eachNameIsInTheEarliestLayerAfterAllItNeeds() {
    assertThat(
            Packages.outline(
                Packages.plan(
                    """
        def ship(): pass
        GRAPH = {"web": ["api", "db"], "queue": [], "api": ["db", "db"], "db": [], "mail": ["queue"]}
        for n, layer in enumerate(layers(GRAPH) + layers({})):
            phase("layer%d" % n, work = [call(ship, name) for name in layer])
        """)))
        .containsExactly("layer0: queue, db", "layer1: api, mail", "layer2: web");
  }

  @Test
  void aLongChainNeedsNoDeepStack() {
    assertThat(
            Packages.outline(
                Packages.plan(
                    "phase(str(len(layers({str(n): [str(n + 1)] if n < 20000 else [] for n in range(20001)}))))")))
        .containsExactly("20001: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"x": ["a"], "a": ["ok", "b"], "b": ["a"], "ok": []} | the graph has a cycle: a -> b -> a
      {"a": ["a"]}                      | the graph has a cycle: a -> a
      {"api": ["cahce"], "cache": []}   | Did you mean "cache"?
      {"api": "db"}                     | not "api": "db"
      {"api": [1]}                      | graph["api"][0] is of type int
      """)
  void aBadGraphIsRefusedWithItsCause(String graph, String cause) {
    assertThat(Packages.refusal("layers(" + graph + ")"))
        .startsWith("release.ocu.star:1:1:")
        .contains(cause);
  }
}
