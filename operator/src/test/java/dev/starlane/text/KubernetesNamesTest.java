package dev.starlane.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KubernetesNamesTest {
  @ParameterizedTest
  @CsvSource({
    "shop-1, true, true, true, true",
    "a.b, false, true, true, true",
    "a..b, false, false, true, true",
    "a.-b, false, false, true, true",
    "shop-, false, false, false, true",
    "Shop_1, false, false, true, true",
    "a/b, false, false, false, false",
    "., false, false, false, false",
    "..a, false, false, false, false",
    "é, false, false, false, false",
    "'', false, false, true, false"
  })
  void eachKindOfNameHasItsOwnCharacters(
      String text, boolean dnsLabel, boolean objectName, boolean labelValue, boolean key) {
    assertThat(KubernetesNames.isDnsLabel(text)).isEqualTo(dnsLabel);
    assertThat(KubernetesNames.isObjectName(text)).isEqualTo(objectName);
    assertThat(KubernetesNames.isLabelValue(text)).isEqualTo(labelValue);
    assertThat(KubernetesNames.isConfigMapKey(text)).isEqualTo(key);
  }

  @ParameterizedTest
  @CsvSource({"63, true, true", "64, false, true", "253, false, true", "254, false, false"})
  void labelsEndAt63CharactersAndNamesAt253(int length, boolean label, boolean name) {
    String text = "a".repeat(length);

    assertThat(KubernetesNames.isDnsLabel(text)).isEqualTo(label);
    assertThat(KubernetesNames.isLabelValue(text)).isEqualTo(label);
    assertThat(KubernetesNames.isObjectName(text)).isEqualTo(name);
    assertThat(KubernetesNames.isConfigMapKey(text)).isEqualTo(name);
  }
}
