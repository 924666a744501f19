package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import java.util.List;

/**
 * A part of a syntax tree. Nodes are records, so key a map by identity, not equality, to attach
 * facts to them in constant time.
 */
public sealed interface Node
    permits Expression,
        Statement,
        Parameter,
        Argument,
        Expression.Entry,
        Expression.Clause,
        Statement.Branch,
        Statement.Import {
  /** Where the node starts. */
  Position position();

  /** The nodes directly inside this one, in source order. */
  default List<Node> children() {
    return List.of();
  }
}
