package dev.starlane.lang.builtin;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.types.TypeBuiltins;
import dev.starlane.lang.value.CoreNames;

/** The names that every file has. */
public final class Universe {
  private static final ImmutableMap<String, Object> NAMES = declare();

  private Universe() {}

  public static ImmutableMap<String, Object> names() {
    return NAMES;
  }

  private static ImmutableMap<String, Object> declare() {
    ImmutableMap.Builder<String, Object> names = ImmutableMap.builder();
    names.putAll(CoreNames.ALL);
    names.putAll(TypeBuiltins.names());

    names.put("json", Encodings.json());
    names.put("yaml", Encodings.yaml());
    return names.buildKeepingLast();
  }
}
