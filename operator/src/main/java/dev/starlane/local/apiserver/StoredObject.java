package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One version of one object. Its JSON is shared between threads and never changed. */
public record StoredObject(Address address, ObjectNode json) {
  public JsonNode metadata() {
    return json.path("metadata");
  }

  public String uid() {
    return metadata().path("uid").asText();
  }

  public Map<String, String> labels() {
    return metadata()
        .path("labels")
        .propertyStream()
        .collect(
            Collectors.toUnmodifiableMap(Map.Entry::getKey, label -> label.getValue().asText()));
  }

  List<String> ownerUids() {
    return metadata().path("ownerReferences").findValuesAsText("uid");
  }

  public boolean deleting() {
    return metadata().hasNonNull("deletionTimestamp");
  }
}
