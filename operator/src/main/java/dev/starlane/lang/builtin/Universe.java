package dev.starlane.lang.builtin;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.types.TypeBuiltins;
import dev.starlane.lang.value.CoreFunctions;
import dev.starlane.lang.value.Struct;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.Starlark;

/** The names that every file has. One declared here replaces the evaluator's of the same name. */
public final class Universe {
  private static final ImmutableMap<String, Object> NAMES = declare();

  private Universe() {}

  public static ImmutableMap<String, Object> names() {
    return NAMES;
  }

  private static ImmutableMap<String, Object> declare() {
    ImmutableMap.Builder<String, Object> names = ImmutableMap.builder();
    names.putAll(Starlark.UNIVERSE);
    names.putAll(TypeBuiltins.names());
    names.putAll(CoreFunctions.ALL);
    Starlark.addMethods(names, new Universe());
    names.put("json", Encodings.json());
    names.put("yaml", Encodings.yaml());
    return names.buildKeepingLast();
  }

  @StarlarkMethod(
      name = "struct",
      doc = "Makes a value whose fields are the keyword arguments.",
      extraKeywords = @Param(name = "fields", doc = "The fields, in order."))
  public Struct struct(Dict<String, Object> fields) {
    return Struct.of(fields);
  }
}
