package dev.starlane.sdk.value;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.lang.types.EnumType;
import dev.starlane.lang.types.EnumValue;
import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkFloat;
import net.starlark.java.eval.StarlarkInt;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.Structure;
import net.starlark.java.eval.Tuple;

/** Writes Starlark values as the JSON that travels between steps, or says which key cannot go. */
public final class JsonWriter {
  /** Shared lists can spell a value of any size in a few lines, so measuring stops here. */
  private static final int MOST_MEASURED_CHARS = 8 * 1024 * 1024;

  private static final int MOST_KEYS_SHOWN = 8;

  private final String what;
  private final StringBuilder out = new StringBuilder();
  private final List<Object> path = new ArrayList<>();
  private final Set<Object> enclosing = Collections.newSetFromMap(new IdentityHashMap<>());

  private JsonWriter(String what) {
    this.what = what;
  }

  /**
   * A JSON object within {@link Limits#VALUE_BYTES}.
   *
   * @param what the author's word for the dict, like {@code outputs}
   */
  public static String object(String what, Map<?, ?> dict) throws EvalException {
    return joinWithinLimit(what, new JsonWriter(what).writeEach(dict));
  }

  /** Any value, for a reader with size limits of its own. Errors call it {@code what}. */
  public static JsonNode tree(String what, Object value) throws EvalException {
    return Json.tree(
        requireNonNull(new JsonWriter("arguments").writeEach(Map.of(what, value)).get(what)));
  }

  /** Each value of the dict as JSON of its own, together within {@link Limits#VALUE_BYTES}. */
  public static Map<String, String> fields(String what, Map<?, ?> dict) throws EvalException {
    Map<String, String> fields = new JsonWriter(what).writeEach(dict);
    joinWithinLimit(what, fields);
    return fields;
  }

  /** The JSON object of fields that are JSON already. */
  public static String joinWithinLimit(String what, Map<String, String> fields)
      throws EvalException {
    StringJoiner joined = new StringJoiner(",", "{", "}");
    String largest = "";
    int largestSize = 0;
    for (Map.Entry<String, String> field : fields.entrySet()) {
      joined.add(quote(field.getKey()) + ":" + field.getValue());
      int size = field.getValue().getBytes(UTF_8).length;
      if (size > largestSize) {
        largest = field.getKey();
        largestSize = size;
      }
    }
    String json = joined.toString();
    int size = json.getBytes(UTF_8).length;
    if (size > Limits.VALUE_BYTES) {
      throw Starlark.errorf(
          "the size of %s is %d bytes, over the limit of %d KiB; the largest key is %s, at %d KiB."
              + " Store large data elsewhere and pass its address",
          what, size, Limits.VALUE_BYTES / 1024, AuthorText.quote(largest), largestSize / 1024);
    }
    return json;
  }

  private Map<String, String> writeEach(Map<?, ?> dict) throws EvalException {
    Map<String, String> fields = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : dict.entrySet()) {
      String key = key(dict, entry.getKey());
      int start = out.length();
      writeAt(key, entry.getValue());
      fields.put(key, out.substring(start));
    }
    return fields;
  }

  private void writeAt(Object key, Object value) throws EvalException {
    path.add(key);
    reserve(value instanceof String text ? text.length() : 0);
    if (value == Starlark.NONE) {
      out.append("null");
    } else if (value instanceof String text) {
      out.append(quote(text));
    } else if (value instanceof EnumValue member) {
      out.append(quote(member.value()));
    } else if (value instanceof Boolean || value instanceof StarlarkInt) {
      out.append(value);
    } else if (value instanceof StarlarkFloat number) {
      if (!Double.isFinite(number.toDouble())) {
        throw error("is " + number + ", and only finite numbers can pass between steps");
      }
      out.append(number.toDouble());
    } else {
      writeContainer(value);
    }
    path.remove(path.size() - 1);
  }

  private void writeContainer(Object value) throws EvalException {
    if (!enclosing.add(value)) {
      throw error("contains itself");
    }
    if (path.size() > Limits.NESTING) {
      throw error("is nested deeper than the limit of " + Limits.NESTING);
    }
    if (value instanceof StarlarkList<?> || value instanceof Tuple) {
      writeList((List<?>) value);
    } else if (value instanceof Dict<?, ?> dict) {
      writeDict(dict);
    } else if (value instanceof Structure struct
        && !(value instanceof EnumType)
        && !Starlark.type(value).equals("module")) {
      Map<String, Object> fields = new LinkedHashMap<>();
      for (String name : struct.getFieldNames()) {
        fields.put(name, Objects.requireNonNull(struct.getValue(name)));
      }
      writeDict(fields);
    } else if (value instanceof RefValue || value instanceof InputValue) {
      throw error(
          "is a ref, which is resolved only as a whole input of call(), deploy() or handoff()");
    } else {
      throw error(
          "is of type %s, which cannot pass between steps; use None, a bool, number, string, list or dict"
              .formatted(Starlark.type(value)));
    }
    enclosing.remove(value);
  }

  private void writeList(List<?> items) throws EvalException {
    out.append('[');
    for (int i = 0; i < items.size(); i++) {
      out.append(i == 0 ? "" : ",");
      writeAt(i, items.get(i));
    }
    out.append(']');
  }

  private void writeDict(Map<?, ?> dict) throws EvalException {
    out.append('{');
    String separator = "";
    for (Map.Entry<?, ?> entry : dict.entrySet()) {
      String key = key(dict, entry.getKey());
      reserve(key.length());
      out.append(separator).append(quote(key)).append(':');
      writeAt(key, entry.getValue());
      separator = ",";
    }
    out.append('}');
  }

  private String key(Map<?, ?> dict, Object key) throws EvalException {
    if (key instanceof String text) {
      return text;
    }
    if (key instanceof EnumValue member) {
      if (dict.containsKey(member.value())
          || dict.keySet().stream()
              .anyMatch(
                  other ->
                      other instanceof EnumValue twin
                          && !twin.equals(member)
                          && twin.value().equals(member.value()))) {
        throw error("has two keys that both become " + AuthorText.quote(member.value()));
      }
      return member.value();
    }
    throw error(
        "has the key %s, and only string keys can pass between steps"
            .formatted(AuthorText.show(key)));
  }

  private void reserve(int chars) throws EvalException {
    if ((long) out.length() + chars > MOST_MEASURED_CHARS) {
      throw Starlark.errorf(
          "the size of %s passes %d MiB at the key %s, far over the limit of %d KiB",
          what, MOST_MEASURED_CHARS >> 20, AuthorText.show(path.get(0)), Limits.VALUE_BYTES / 1024);
    }
  }

  private EvalException error(String problem) {
    StringBuilder place = new StringBuilder(what);
    path.stream()
        .limit(MOST_KEYS_SHOWN)
        .forEach(key -> place.append('[').append(keyText(key)).append(']'));
    return Starlark.errorf("%s%s %s", place, path.size() > MOST_KEYS_SHOWN ? "..." : "", problem);
  }

  private static String keyText(Object key) {
    return key instanceof String text ? AuthorText.quote(text) : key.toString();
  }

  /** Half of a surrogate pair is escaped, because UTF-8 would turn it into a question mark. */
  private static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.codePoints()
        .forEach(
            point -> {
              switch (point) {
                case '"', '\\' -> quoted.append('\\').append((char) point);
                case '\n' -> quoted.append("\\n");
                case '\r' -> quoted.append("\\r");
                case '\t' -> quoted.append("\\t");
                default -> {
                  if (point < ' ' || Character.getType(point) == Character.SURROGATE) {
                    quoted.append(String.format(Locale.ROOT, "\\u%04x", point));
                  } else {
                    quoted.appendCodePoint(point);
                  }
                }
              }
            });
    return quoted.append('"').toString();
  }
}
