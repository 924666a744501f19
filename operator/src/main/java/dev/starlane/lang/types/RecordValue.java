package dev.starlane.lang.types;

import com.google.common.collect.ImmutableCollection;
import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.value.ValueText;
import java.util.Map;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.Structure;
import org.jspecify.annotations.Nullable;

/** A value of a {@link RecordType}. Its fields cannot be reassigned. */
@StarlarkBuiltin(name = "record", doc = "A value with named and typed fields.")
public final class RecordValue implements Structure {
  private final RecordType type;
  private final ImmutableMap<String, Object> fields;

  RecordValue(RecordType type, ImmutableMap<String, Object> fields) {
    this.type = type;
    this.fields = fields;
  }

  public RecordType type() {
    return type;
  }

  @Override
  public @Nullable Object getValue(String name) {
    return fields.get(name);
  }

  @Override
  public void setField(String name, Object value) throws EvalException {
    throw Starlark.errorf(
        "cannot set field \"%s\": a record does not change; make a new %s", name, type.getName());
  }

  @Override
  public ImmutableCollection<String> getFieldNames() {
    return fields.keySet();
  }

  @Override
  public String getErrorMessageForUnknownField(String name) {
    return type.noSuchField(name);
  }

  @Override
  public boolean isImmutable() {
    return fields.values().stream().allMatch(Starlark::isImmutable);
  }

  @Override
  public void checkHashable() throws EvalException {
    for (Object value : fields.values()) {
      Starlark.checkHashable(value);
    }
  }

  @Override
  public void repr(Printer printer) {
    printer.append(type.getName()).append("(");
    String separator = "";
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      printer.append(separator).append(field.getKey()).append(" = ").repr(field.getValue());
      separator = ", ";
    }
    printer.append(")");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RecordValue that
        && type.equals(that.type)
        && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return fields.hashCode();
  }

  @Override
  public String toString() {
    return ValueText.repr(this);
  }
}
