package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parameter of a function. A bare {@code *} is none: it makes those after it keyword-only. */
public record Parameter(
    Position position,
    Kind kind,
    Expression.Name identifier,
    @Nullable Expression type,
    @Nullable Expression defaultValue)
    implements Node {
  /** How a parameter takes its argument, in the order in which the kinds are declared. */
  public enum Kind {
    ORDINARY,
    VARARGS,
    KEYWORD_ONLY,
    KWARGS
  }

  public String name() {
    return identifier.name();
  }

  public boolean hasDefault() {
    return defaultValue != null;
  }

  /** Whether a keyword argument of this name fills it: false for *args and **kwargs. */
  public boolean isNamed() {
    return kind == Kind.ORDINARY || kind == Kind.KEYWORD_ONLY;
  }

  @Override
  public List<Node> children() {
    return Children.of(identifier, type, defaultValue);
  }
}
