package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The checks of a real API server that a package's own names and values could trip. */
public final class Admission {
  private static final Pattern NAME =
      Pattern.compile("[a-z0-9]([a-z0-9-]*[a-z0-9])?(\\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*");
  private static final Pattern LABEL =
      Pattern.compile("([A-Za-z0-9]([A-Za-z0-9._-]{0,61}[A-Za-z0-9])?)?");
  private static final Pattern KEY = Pattern.compile("(?!\\.$|\\.\\.)[\\w.-]{1,253}");
  private static final int LONGEST_NAME = 253;

  private Admission() {}

  public static void check(StoredObject object) {
    Address address = object.address();
    if (address.name().length() > LONGEST_NAME || !NAME.matcher(address.name()).matches()) {
      throw ApiRefusal.invalid(
          address, "metadata.name must be lower-case letters, digits, hyphens and dots");
    }
    checkLabels(address, object.metadata());
    if (address.resource().equals(Address.JOBS)) {
      if (!LABEL.matcher(address.name()).matches()) {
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
        if (!KEY.matcher(file.getKey()).matches()) {
          throw ApiRefusal.invalid(
              configMap.address(), "\"" + file.getKey() + "\" cannot be a key");
        }
      }
    }
  }

  private static void checkLabels(Address address, JsonNode metadata) {
    for (Map.Entry<String, JsonNode> label : metadata.path("labels").properties()) {
      if (!LABEL.matcher(label.getValue().asText()).matches()) {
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
