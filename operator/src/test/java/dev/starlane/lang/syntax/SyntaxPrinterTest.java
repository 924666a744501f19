package dev.starlane.lang.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.source.SourceFile;
import java.util.List;
import org.junit.jupiter.api.Test;

class SyntaxPrinterTest {
  private static List<Statement> parse(String text) throws ScriptException {
    return Parser.parse(SourceFile.of("printed.star", text)).statements();
  }

  @Test
  void parsingAPrintedTreeGivesItBack() {
    for (int seed = 0; seed < 1_000; seed++) {
      List<Statement> tree = new RandomTrees(seed).block(2);
      String text = SyntaxPrinter.print(tree);

      org.assertj.core.api.Assertions.assertThatCode(
              () -> assertThat(Shapes.of(parse(text))).isEqualTo(Shapes.of(tree)))
          .as("seed %d:%n%s", seed, text)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void onlyTheParenthesesThatMatterAreKept() throws ScriptException {
    assertThat(
            SyntaxPrinter.print(
                parse("def f(a:dict[str,int],*,b=(1)): return ((a+b)*(-b))+(1).x,'\u00e9'")))
        .isEqualTo(
            "def f(a: dict[str, int], *, b = 1):\n    return ((a + b) * -b + (1).x, \"\u00e9\")\n");
  }
}
