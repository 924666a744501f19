package dev.starlane.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.source.SourceFile;
import dev.starlane.lang.syntax.Parser;
import dev.starlane.lang.syntax.Shapes;
import dev.starlane.lang.syntax.Statement;
import dev.starlane.lang.syntax.SyntaxPrinter;
import java.util.List;

/** Bytes are refused with their place, or are a tree that survives printing and parsing. */
public final class SourceFuzzer {
  private static final String FILE = "fuzz.star";

  private SourceFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    List<Statement> tree;
    try {
      tree = Parser.parse(SourceFile.decode(FILE, data)).statements();
    } catch (ScriptException e) {
      assertThat(e.report()).startsWith(FILE + ":");
      return;
    }
    String printed = SyntaxPrinter.print(tree);
    try {
      assertThat(Shapes.of(Parser.parse(SourceFile.of(FILE, printed)).statements()))
          .isEqualTo(Shapes.of(tree));
    } catch (ScriptException e) {
      // A tuple's parentheses and an indented block can take a tree at the limit past it.
      assertThat(e.getMessage()).as(printed).contains("limit of " + Parser.MAX_NESTING);
    }
  }
}
