package dev.starlane.authoring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.sdk.catalogue.Catalogue;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExitsTest {
  @Test
  void aGraphKnowsEachBuiltinThatEndsAStepAndTheOrderOfItsParameters() {
    List<Catalogue.Builtin> exits =
        Catalogue.sdk().functions().stream()
            .filter(function -> function.resultType().equals("outcome"))
            .toList();

    assertThat(Exits.PARAMETERS)
        .containsOnlyKeys(exits.stream().map(Catalogue.Builtin::name).toList());
    assertThat(exits)
        .allSatisfy(
            exit ->
                assertThat(exit.parameters().stream().map(Catalogue.Parameter::name))
                    .startsWith(Exits.PARAMETERS.get(exit.name()).toArray(String[]::new)));
  }
}
