package dev.starlane.sdk.value;

import dev.starlane.lang.source.Position;
import net.starlark.java.eval.Starlark;
import org.jspecify.annotations.Nullable;

/**
 * A function as the author gave it. A name is looked up once the files have run, so it may come
 * before its def.
 *
 * @param given a {@link ScriptFunction}, or the name of one
 */
public record Callee(Object given, Position position) {
  public static @Nullable Callee unlessNone(Object given, Position position) {
    return given == Starlark.NONE ? null : new Callee(given, position);
  }
}
