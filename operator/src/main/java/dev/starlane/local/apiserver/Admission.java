package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.text.KubernetesNames;
import java.util.List;
import java.util.Map;

/** The checks of a real API server that a package's own names and values could trip. */
public final class Admission {

  private Admission() {}

  public static void check(StoredObject object) {
    Address address = object.address();
    if (!KubernetesNames.isObjectName(address.name())) {
      throw ApiRefusal.invalid(
          address, "metadata.name must be lower-case letters, digits, hyphens and dots");
    }
    checkLabels(address, object.metadata());
    if (address.resource().equals(Address.JOBS)) {
      if (!KubernetesNames.isLabelValue(address.name())) {
        throw ApiRefusal.invalid(address, "metadata.name must be no more than 63 characters");
      }
      checkLabels(address, object.json().at("/spec/template/metadata"));
    }
    if (address.resource().equals(Address.CONFIG_MAPS)) {
      checkFiles(object);
    }
  }

  /** Keys become the names of files. */
  private static void checkFiles(StoredObject configMap) {
    for (String field : List.of("data", "binaryData")) {
      for (Map.Entry<String, JsonNode> file : configMap.json().path(field).properties()) {
        if (!KubernetesNames.isConfigMapKey(file.getKey())) {
          throw ApiRefusal.invalid(
              configMap.address(), "\"" + file.getKey() + "\" cannot be a key");
        }
      }
    }
  }

  private static void checkLabels(Address address, JsonNode metadata) {
    for (Map.Entry<String, JsonNode> label : metadata.path("labels").properties()) {
      if (!KubernetesNames.isLabelValue(label.getValue().asText())) {
        throw ApiRefusal.invalid(address, label.getValue() + " cannot be a label's value");
      }
    }
  }

  static void checkChange(StoredObject before, StoredObject after) {
    check(after);
    if (before.json().path("immutable").asBoolean()) {
      for (String field : List.of("immutable", "data", "binaryData")) {
        if (!before.json().path(field).equals(after.json().path(field))) {
          throw ApiRefusal.invalid(after.address(), field + " is immutable");
        }
      }
    }
  }
}
