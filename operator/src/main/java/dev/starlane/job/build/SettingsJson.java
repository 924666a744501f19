package dev.starlane.job.build;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns the JSON in step settings into Kubernetes' types, naming the field that does not fit. */
final class SettingsJson {
  /** Fabric8's types collect unknown fields, which would hide a misspelling. */
  private static final ObjectMapper STRICT =
      JsonMapper.builder()
          .annotationIntrospector(
              new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                  return false;
                }
              })
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .build();

  private SettingsJson() {}

  static <T> T read(String field, JsonNode json, Class<T> type) throws InvalidSettingsException {
    try {
      return STRICT.treeToValue(json, type);
    } catch (UnrecognizedPropertyException e) {
      throw new InvalidSettingsException(field + path(e), "there is no such field");
    } catch (JsonMappingException e) {
      throw new InvalidSettingsException(field + path(e), "the value has the wrong type");
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw new InvalidSettingsException(field, "the value has the wrong type");
    }
  }

  /** Empty when the field is absent. */
  static <T> List<T> list(String field, @Nullable JsonNode json, Class<T> type)
      throws InvalidSettingsException {
    if (json == null || json.isNull()) {
      return List.of();
    }
    if (!json.isArray()) {
      throw new InvalidSettingsException(field, "it must be a list");
    }
    List<T> items = new ArrayList<>();
    for (JsonNode item : json) {
      String place = field + "[" + items.size() + "]";
      items.add(read(place, object(place, item), type));
    }
    return items;
  }

  /** Objects merge at every depth, null removes a field, and any other value replaces it. */
  static void layOver(ObjectNode base, String field, @Nullable JsonNode json)
      throws InvalidSettingsException {
    if (json == null || json.isNull()) {
      return;
    }
    for (Map.Entry<String, JsonNode> entry : object(field, json).properties()) {
      String key = entry.getKey();
      JsonNode value = entry.getValue();
      if (value.isNull()) {
        base.remove(key);
      } else if (value.isObject()) {
        ObjectNode inner = base.get(key) instanceof ObjectNode old ? old : base.putObject(key);
        layOver(inner, field + "." + key, value);
      } else {
        base.set(key, value);
      }
    }
  }

  private static JsonNode object(String field, JsonNode json) throws InvalidSettingsException {
    if (!json.isObject()) {
      throw new InvalidSettingsException(field, "it must be an object");
    }
    return json;
  }

  private static String path(JsonMappingException e) {
    return e.getPath().stream()
        .map(at -> at.getFieldName() == null ? "[" + at.getIndex() + "]" : "." + at.getFieldName())
        .collect(joining());
  }
}
