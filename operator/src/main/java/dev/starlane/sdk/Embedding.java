package dev.starlane.sdk;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.JsonWriter;
import java.util.Map;
import net.starlark.java.eval.EvalException;

/** The SDK for Starlark that runs beside a package, such as its tests. */
public final class Embedding {
  private Embedding() {}

  /** The names that the package's files see while they are planned. */
  public static Map<String, Object> names(Snapshot snapshot) {
    return Evaluation.namesOf(snapshot);
  }

  /** A value as it would travel between steps. Errors call it {@code what}. */
  public static JsonNode json(String what, Object value) throws EvalException {
    return Json.tree(JsonWriter.document(what, value));
  }

  /** The frozen value that JSON text stands for. */
  public static Object value(String json) {
    return JsonValues.frozenValue(json);
  }
}
