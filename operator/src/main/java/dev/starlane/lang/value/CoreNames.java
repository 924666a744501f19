package dev.starlane.lang.value;

import com.google.common.collect.ImmutableMap;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.Starlark;

/** The language's own functions, of which some also name a type, like {@code str}. */
public final class CoreNames {
  /** The evaluator's, with ours in place of those that it lacks or has without limits. */
  public static final ImmutableMap<String, Object> ALL = declare();

  private CoreNames() {}

  private static ImmutableMap<String, Object> declare() {
    ImmutableMap.Builder<String, Object> names = ImmutableMap.builder();
    names.putAll(Starlark.UNIVERSE);
    names.putAll(CoreFunctions.ALL);
    Starlark.addMethods(names, new CoreNames());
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
