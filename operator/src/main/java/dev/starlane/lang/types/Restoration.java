package dev.starlane.lang.types;

import dev.starlane.lang.value.Struct;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.StarlarkList;
import net.starlark.java.eval.Tuple;

/**
 * Gives back the types that a value lost as JSON: a dict becomes the record or struct, a string the
 * enum member, and a list the tuple that an annotation asks for. Whatever has another shape is left
 * as it is, for the {@link TypeCheck} to refuse.
 */
public final class Restoration {
  private Restoration() {}

  /** {@code place} is how the author would write the value. */
  public static Object restore(Type type, Object value, String place) throws EvalException {
    if (TypeCheck.matches(type, value)) {
      return value;
    }
    if (type instanceof Type.Union) {
      return union(type.parts(), value, place);
    }
    if (value instanceof StarlarkList<?> list) {
      return list(type, list, place);
    }
    if (value instanceof Dict<?, ?> dict) {
      return dict(type, dict, place);
    }
    if (value instanceof String text && type instanceof EnumType members) {
      try {
        return members.member(text);
      } catch (EvalException e) {
        throw at(place, e);
      }
    }
    return value;
  }

  private static Object union(List<Type> alternatives, Object value, String place)
      throws EvalException {
    List<EvalException> refusals = new ArrayList<>();
    for (Type alternative : alternatives) {
      try {
        Object restored = restore(alternative, value, place);
        if (TypeCheck.matches(alternative, restored)) {
          return restored;
        }
      } catch (EvalException e) {
        refusals.add(e);
      }
    }
    if (!refusals.isEmpty()) {
      throw refusals.get(0);
    }
    return value;
  }

  private static Object list(Type type, StarlarkList<?> list, String place) throws EvalException {
    boolean fixed = type instanceof Type.FixedTuple;
    boolean tuple = fixed || type instanceof Type.OpenTuple;
    if (type.equals(new Type.Named("tuple")) || (fixed && type.parts().size() != list.size())) {
      return Tuple.copyOf(list);
    }
    if (!tuple && !(type instanceof Type.ListOf || type instanceof Type.IterableOf)) {
      return list;
    }
    List<Object> elements = new ArrayList<>();
    for (int i = 0; i < list.size(); i++) {
      elements.add(restore(type.parts().get(fixed ? i : 0), list.get(i), place + "[" + i + "]"));
    }
    return tuple ? Tuple.copyOf(elements) : StarlarkList.copyOf(list.mutability(), elements);
  }

  private static Object dict(Type type, Dict<?, ?> dict, String place) throws EvalException {
    if (type instanceof RecordType recordType) {
      return instance(recordType, dict, place);
    }
    if (type.equals(new Type.Named("struct"))) {
      return Struct.of(Dict.cast(dict, String.class, Object.class, place));
    }
    if (!(type instanceof Type.DictOf entries)) {
      return dict;
    }
    Map<Object, Object> restored = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : dict.entrySet()) {
      restored.put(
          restore(entries.key(), entry.getKey(), place),
          restore(
              entries.value(),
              entry.getValue(),
              place + "[" + TypeCheck.keyText(entry.getKey()) + "]"));
    }
    return Dict.copyOf(dict.mutability(), restored);
  }

  private static Object instance(RecordType type, Dict<?, ?> dict, String place)
      throws EvalException {
    Map<String, Object> given = new LinkedHashMap<>();
    for (Map.Entry<String, Object> entry :
        Dict.cast(dict, String.class, Object.class, place).entrySet()) {
      Field field = type.fields().get(entry.getKey());
      given.put(
          entry.getKey(),
          field == null
              ? entry.getValue()
              : restore(field.type(), entry.getValue(), place + "." + entry.getKey()));
    }
    try {
      return type.make(given);
    } catch (EvalException e) {
      throw at(place, e);
    }
  }

  private static EvalException at(String place, EvalException cause) {
    return new EvalException(place + ": " + cause.getMessage(), cause);
  }
}
