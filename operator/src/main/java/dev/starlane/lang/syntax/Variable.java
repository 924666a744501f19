package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;

/**
 * A variable, which lives in slot {@code slot} of the function that is nested {@code depth} deep.
 * The file's top level has depth 0. A comprehension's variables live in the function around it.
 */
public record Variable(String name, Kind kind, int depth, int slot, Position declared) {
  /** A {@code LOADED} name is visible throughout its file, but no other file can load it. */
  public enum Kind {
    GLOBAL,
    LOADED,
    LOCAL
  }
}
