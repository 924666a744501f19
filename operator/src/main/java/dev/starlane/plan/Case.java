package dev.starlane.plan;

/**
 * One arm of a {@code match} method. Java 17 cannot switch over a sealed type, so such a type has a
 * {@code match} with one arm for each variant. A new variant then adds an arm, and no caller
 * compiles until it handles that.
 */
public interface Case<V, T, X extends Exception> {
  T apply(V variant) throws X;
}
