package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Trees without their positions, to compare. */
public final class Shapes {
  private Shapes() {}

  /** Every component of every node, in source order. */
  public static List<Object> of(List<Statement> statements) {
    List<Object> parts = new ArrayList<>();
    flatten(statements, parts);
    return parts;
  }

  private static void flatten(@Nullable Object value, List<Object> parts) {
    if (value instanceof List<?> items) {
      parts.add(items.size());
      items.forEach(item -> flatten(item, parts));
    } else if (value instanceof Node) {
      parts.add(value.getClass());
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        try {
          flatten(component.getAccessor().invoke(value), parts);
        } catch (ReflectiveOperationException e) {
          throw new LinkageError(component.toString(), e);
        }
      }
    } else if (!(value instanceof Position)) {
      parts.add(Optional.ofNullable(value));
    }
  }
}
