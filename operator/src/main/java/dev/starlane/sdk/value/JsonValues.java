package dev.starlane.sdk.value;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.plan.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkList;

/** Reads JSON objects as Starlark dicts, keeping the order of keys and the types of numbers. */
public final class JsonValues {
  private JsonValues() {}

  public static Dict<String, Object> frozen(String json) {
    return dict(object(json), Mutability.IMMUTABLE);
  }

  public static Object frozenValue(String json) {
    return value(Json.tree(json), Mutability.IMMUTABLE);
  }

  /** A copy that the step may change as it likes. */
  public static Dict<String, Object> mutable(String json) {
    return dict(object(json), Mutability.create("step"));
  }

  private static JsonNode object(String json) {
    JsonNode node = Json.tree(json);
    if (!node.isObject()) {
      throw new IllegalArgumentException("expected a JSON object, not " + AuthorText.quote(json));
    }
    return node;
  }

  private static Dict<String, Object> dict(JsonNode node, Mutability mutability) {
    Dict.Builder<String, Object> dict = Dict.builder();
    for (Map.Entry<String, JsonNode> field : node.properties()) {
      dict.put(field.getKey(), value(field.getValue(), mutability));
    }
    return dict.build(mutability);
  }

  private static Object value(JsonNode node, Mutability mutability) {
    return switch (node.getNodeType()) {
      case OBJECT -> dict(node, mutability);
      case ARRAY -> {
        List<Object> items = new ArrayList<>();
        node.forEach(item -> items.add(value(item, mutability)));
        yield StarlarkList.copyOf(mutability, items);
      }
      case NUMBER ->
          node.isIntegralNumber()
              ? StarlarkInt.of(node.bigIntegerValue())
              : StarlarkFloat.of(node.doubleValue());
      case STRING -> node.textValue();
      case BOOLEAN -> node.booleanValue();
      default -> Starlark.NONE;
    };
  }
}
