package dev.starlane.sdk.value;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.starlane.plan.TargetEnvironment;
import java.util.Map;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Printer;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkIndexable;
import net.starlark.java.eval.StarlarkSemantics;
import net.starlark.java.eval.Structure;
import org.jspecify.annotations.Nullable;

/** An environment, with its fields by attribute and by index. */
@StarlarkBuiltin(name = "environment", doc = "A place to deploy to.")
public final class EnvironmentValue implements StarlarkIndexable, Structure {
  private final TargetEnvironment target;
  private final String name;
  private final Dict<String, Object> attributes;

  public EnvironmentValue(TargetEnvironment target) {
    this.target = target;
    this.name = target.name();
    this.attributes = JsonValues.frozen(target.attributes());
  }

  public TargetEnvironment target() {
    return target;
  }

  @StarlarkMethod(name = "name", structField = true, doc = "Its name.")
  public String name() {
    return name;
  }

  @StarlarkMethod(name = "attributes", structField = true, doc = "What it says about itself.")
  public Dict<String, Object> attributes() {
    return attributes;
  }

  @StarlarkMethod(name = "dict", doc = "Its name and attributes, as a new dict.")
  public Map<String, Object> fields() {
    return ImmutableMap.of("name", name, "attributes", attributes);
  }

  @StarlarkMethod(name = "json", doc = "Its name and attributes, as JSON text.")
  public String json() throws EvalException {
    return JsonWriter.object("environment", fields());
  }

  @Override
  public @Nullable Object getValue(String field) {
    return fields().get(field);
  }

  @Override
  public ImmutableSet<String> getFieldNames() {
    return ImmutableSet.copyOf(fields().keySet());
  }

  @Override
  public String getErrorMessageForUnknownField(String field) {
    return "an environment has no field %s. Its attributes are read like .attributes[%s]"
        .formatted(AuthorText.quote(field), AuthorText.quote(field));
  }

  @Override
  public Object getIndex(StarlarkSemantics semantics, Object key) throws EvalException {
    Object value = fields().get(key);
    if (value == null) {
      throw Starlark.errorf(
          "an environment has the keys \"name\" and \"attributes\", not %s", AuthorText.show(key));
    }
    return value;
  }

  @Override
  public boolean containsKey(StarlarkSemantics semantics, Object key) {
    return fields().containsKey(key);
  }

  @Override
  public boolean isImmutable() {
    return true;
  }

  @Override
  public void repr(Printer printer) {
    printer.append("environment(").repr(name).append(", ").repr(attributes).append(")");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EnvironmentValue that && fields().equals(that.fields());
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
