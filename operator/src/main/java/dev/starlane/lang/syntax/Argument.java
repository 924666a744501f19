package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An argument of a call. Only one of kind {@code KEYWORD} has a name. */
public record Argument(Position position, Kind kind, @Nullable String name, Expression value)
    implements Node {
  /** In the order in which the kinds must be given. */
  public enum Kind {
    POSITIONAL,
    KEYWORD,
    STAR,
    STAR_STAR
  }

  @Override
  public List<Node> children() {
    return List.of(value);
  }
}
