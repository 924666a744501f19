package dev.starlane.lang.types;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.starlane.lang.value.ValueText;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.Tuple;

/** The built-ins that make and test types. */
public final class TypeBuiltins {
  private TypeBuiltins() {}

  public static ImmutableMap<String, Object> names() {
    ImmutableMap.Builder<String, Object> names = ImmutableMap.builder();
    Starlark.addMethods(names, new TypeBuiltins());
    return names.put("typing", new Typing()).buildOrThrow();
  }

  @StarlarkMethod(
      name = "record",
      doc = "Makes a type whose values have these fields.",
      extraKeywords = @Param(name = "fields", doc = "For each field, its type or a field()."))
  public RecordType recordType(Dict<String, Object> fields) throws EvalException {
    Map<String, Field> declared = new LinkedHashMap<>();
    for (Map.Entry<String, Object> entry : fields.entrySet()) {
      try {
        declared.put(
            entry.getKey(),
            entry.getValue() instanceof Field field
                ? field
                : new Field(Types.of(entry.getValue()), null));
      } catch (EvalException e) {
        throw new EvalException("field \"" + entry.getKey() + "\": " + e.getMessage(), e);
      }
    }
    return new RecordType(declared);
  }

  @StarlarkMethod(
      name = "field",
      doc = "Describes a field of a record.",
      parameters = {
        @Param(name = "type", named = true, doc = "The type of its values."),
        @Param(
            name = "default",
            named = true,
            defaultValue = "unbound",
            doc = "Its value when none is given.")
      })
  public Field field(Object spelled, Object fallback) throws EvalException {
    Type type = Types.of(spelled);
    if (fallback == Starlark.UNBOUND) {
      return new Field(type, null);
    }
    TypeCheck.require(type, fallback, "default", () -> "the default of this field");
    return new Field(type, fallback);
  }

  @StarlarkMethod(
      name = "enum",
      doc = "Makes a type with a fixed set of values.",
      extraPositionals = @Param(name = "values", doc = "A different string for each value."))
  public EnumType enumType(Sequence<?> values) throws EvalException {
    Set<String> distinct = new LinkedHashSet<>();
    for (Object value : values) {
      if (!(value instanceof String text)) {
        throw Starlark.errorf("each value of an enum must be str, but got %s", Types.nameOf(value));
      }
      if (!distinct.add(text)) {
        throw Starlark.errorf("this enum has the value %s twice", ValueText.repr(text));
      }
    }
    return new EnumType(ImmutableSet.copyOf(distinct));
  }

  @StarlarkMethod(
      name = "isinstance",
      doc = "Whether an annotation of this type would accept the value.",
      parameters = {
        @Param(name = "value", doc = "Any value."),
        @Param(name = "type", doc = "A type.")
      })
  public boolean isInstance(Object value, Object type) throws EvalException {
    if (type instanceof Tuple && !(value instanceof Tuple)) {
      throw new EvalException("to test for one of several types, write int | str, not (int, str)");
    }
    return TypeCheck.matches(Types.of(type), value);
  }
}
