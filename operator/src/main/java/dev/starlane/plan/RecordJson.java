package dev.starlane.plan;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the few records that every step does, as {@link Json} would. Jackson's data
 * binding takes longer to load than an empty step takes to run, so this has only its streams.
 */
public final class RecordJson {
  private RecordJson() {}

  /** Throws {@link IllegalArgumentException} when the text is not JSON of that type. */
  public static <R extends Record> R read(String text, Class<R> type) {
    return type.cast(record(Json.tree(text), type));
  }

  public static String write(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = Json.FACTORY.createGenerator(text)) {
      write(value, out);
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    return text.toString();
  }

  private static void write(Object value, JsonGenerator out)
      throws IOException, ReflectiveOperationException {
    if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (value instanceof Record) {
      out.writeStartObject();
      if (value instanceof Outcome) {
        out.writeStringField("kind", value.getClass().getSimpleName().toLowerCase(Locale.ROOT));
      }
      for (RecordComponent field : value.getClass().getRecordComponents()) {
        Object content = field.getAccessor().invoke(value);
        if (content != null) {
          out.writeFieldName(field.getName());
          write(content, out);
        }
      }
      out.writeEndObject();
    } else {
      out.writeObject(value);
    }
  }

  private static Object record(JsonNode node, Class<?> type) {
    require(node.isObject(), node, type);
    RecordComponent[] fields = type.getRecordComponents();
    Class<?>[] types = new Class<?>[fields.length];
    Object[] values = new Object[fields.length];
    for (int index = 0; index < fields.length; index++) {
      RecordComponent field = fields[index];
      types[index] = field.getType();
      values[index] = value(node.path(field.getName()), field.getGenericType());
    }
    try {
      return type.getDeclaredConstructor(types).newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("this is not a " + type.getSimpleName(), e);
    }
  }

  private static @Nullable Object value(JsonNode node, Type type) {
    boolean absent = node.isMissingNode() || node.isNull();
    if (type == boolean.class) {
      require(absent || node.isBoolean(), node, type);
      return node.booleanValue();
    } else if (type == int.class) {
      require(absent || node.isInt(), node, type);
      return node.intValue();
    } else if (type == long.class) {
      require(absent || node.isInt() || node.isLong(), node, type);
      return node.longValue();
    } else if (absent) {
      return null;
    } else if (type == String.class) {
      require(node.isTextual(), node, type);
      return node.textValue();
    } else if (type instanceof ParameterizedType list) {
      require(node.isArray(), node, type);
      List<@Nullable Object> items = new ArrayList<>();
      for (JsonNode item : node) {
        items.add(value(item, list.getActualTypeArguments()[0]));
      }
      return items;
    }
    return record(node, (Class<?>) type);
  }

  private static void require(boolean fits, JsonNode node, Type type) {
    if (!fits) {
      throw new IllegalArgumentException(
          "found JSON of the kind %s in place of %s"
              .formatted(node.getNodeType(), type.getTypeName()));
    }
  }
}
