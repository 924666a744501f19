package dev.starlane.local.apiserver;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.plan.Json;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Server-side apply, for one manager. A field that the last apply set and this one leaves out is
 * removed, and fields that others set stay. With no schemas at hand, a list is replaced whole.
 */
final class ServerSideApply {
  private static final String FIELD = "f:";

  private ServerSideApply() {}

  static StoredObject apply(ObjectStore store, Address address, ObjectNode wanted, String manager) {
    ObjectNode fields = fieldsOf(wanted);
    wanted
        .withObjectProperty("metadata")
        .putArray("managedFields")
        .addObject()
        .put("manager", manager)
        .put("operation", "Apply")
        .put("fieldsType", "FieldsV1")
        .set("fieldsV1", fields);
    AtomicReference<StoredObject> stored = new AtomicReference<>();
    store.atomically(
        () ->
            stored.set(
                store.find(address).isEmpty()
                    ? store.create(address, wanted)
                    : store.update(address, current -> layOver(current, wanted, fields))));
    return requireNonNull(stored.get());
  }

  private static ObjectNode layOver(ObjectNode current, ObjectNode wanted, ObjectNode fields) {
    prune(current, current.at("/metadata/managedFields/0/fieldsV1"), fields);
    return (ObjectNode) ApiServer.merged(current, wanted);
  }

  private static ObjectNode fieldsOf(JsonNode value) {
    ObjectNode fields = Json.object();
    value.forEachEntry((name, child) -> fields.set(FIELD + name, fieldsOf(child)));
    return fields;
  }

  private static void prune(ObjectNode object, JsonNode before, JsonNode now) {
    for (Map.Entry<String, JsonNode> field : before.properties()) {
      String name = field.getKey().substring(FIELD.length());
      JsonNode value = object.path(name);
      if (value instanceof ObjectNode child) {
        prune(child, field.getValue(), now.path(field.getKey()));
      }
      if (!now.has(field.getKey()) && (!value.isObject() || value.isEmpty())) {
        object.remove(name);
      }
    }
  }
}
