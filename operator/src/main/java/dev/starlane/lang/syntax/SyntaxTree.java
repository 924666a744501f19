package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.SourceFile;
import java.util.List;

/** One parsed file. */
public record SyntaxTree(SourceFile source, List<Statement> statements, List<Comment> comments) {
  /** The text is what follows the {@code #}. */
  public record Comment(Position position, String text) {}
}
