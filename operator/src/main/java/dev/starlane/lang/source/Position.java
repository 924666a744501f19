package dev.starlane.lang.source;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A place in an author's file. Lines and columns count from 1, columns in code points. */
public final class Position {
  private final String file;
  private final int line;
  private final int column;

  /** Lets any error made from this position quote its line. No part of equality. */
  private final @Nullable SourceFile source;

  public Position(String file, int line, int column) {
    this(file, line, column, null);
  }

  Position(String file, int line, int column, @Nullable SourceFile source) {
    this.file = file;
    this.line = line;
    this.column = column;
    this.source = source;
  }

  public String file() {
    return file;
  }

  public int line() {
    return line;
  }

  public int column() {
    return column;
  }

  /** The text of the line, when the position came from parsing. */
  public Optional<String> sourceLine() {
    return source == null ? Optional.empty() : source.line(line);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Position that
        && file.equals(that.file)
        && line == that.line
        && column == that.column;
  }

  @Override
  public int hashCode() {
    return Objects.hash(file, line, column);
  }

  @Override
  public String toString() {
    return file + ":" + line + ":" + column;
  }
}
