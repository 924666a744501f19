package dev.starlane.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalApproverTest {
  @ParameterizedTest
  @CsvSource({
    "all, 3/production/eu/2, true",
    "production, 3/production, true",
    "production, 3/production/eu/2, true",
    "production/eu, 3/production/eu/2, true",
    "production/eu/1, 3/production/eu, true",
    "production/eu/1, 3/production/eu/2, false",
    "production/eu, 3/production, false",
    "production/eu, 3/production/eu2, false",
    "prod, 3/production, false"
  })
  void approveOpensTheGatesAtOrUnderItsPath(String flag, String gate, boolean opens) {
    assertThat(LocalApprover.covers(flag, gate)).isEqualTo(opens);
  }
}
