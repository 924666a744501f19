package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.lang.source.ScriptException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadTest {
  @Test
  void aPathIsRelativeToItsFileOrToTheRoot() throws ScriptException {
    Scripts script =
        new Scripts(
                """
                load("./apps/web/a.star", "a", renamed = "b")
                print(a, renamed)
                """)
            .with(
                "apps/web/a.star",
                """
                load("./near.star", "near")
                load("../up.star", "up")
                load("//lib/root.star", "root")
                a, b = near + up, root
                """)
            .with("apps/web/near.star", "near = 'n'")
            .with("apps/up.star", "up = 'u'")
            .with("lib/root.star", "root = 'r'");

    assertThat(script.output()).containsExactly("nu r");
  }

  @Test
  void aFileRunsOnceHoweverItIsSpelt() throws ScriptException {
    Scripts script =
        new Scripts(
                """
                load("./lib/a.star", "f")
                load("//lib/b.star", "g")
                print(f == g)
                """)
            .with("lib/a.star", "print('ran')\ndef f(): pass")
            .with("lib/b.star", "load('../lib/./a.star', 'f')\ng = f");

    assertThat(script.output()).containsExactly("ran", "True");
    assertThat(script.interpreter.modules())
        .extracting(LoadedModule::path)
        .containsExactly("lib/a.star", "lib/b.star", "main.star");
  }

  @Test
  void aFileThatFailedDoesNotRunAgain() {
    List<String> printed = new ArrayList<>();
    byte[] text = "print('ran')\nfail('no')".getBytes(StandardCharsets.UTF_8);
    Interpreter interpreter = new Interpreter(Map.of("a.star", text), Map.of(), printed::add);

    assertThatThrownBy(() -> interpreter.load("a.star")).hasMessage("a.star:2:1: no");
    assertThatThrownBy(() -> interpreter.load("a.star")).hasMessage("a.star:2:1: no");
    assertThat(printed).containsExactly("ran");
    assertThat(interpreter.modules()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "items.append(1)",
        "items[0] = 1",
        "alias = items; alias += [1]",
        "config.table['k'] = 1",
        "remember(1)",
        "with_default()"
      })
  void everythingThatALoadedFileMadeIsFrozen(String change) {
    Scripts script =
        new Scripts("load('./a.star', 'items', 'config', 'remember', 'with_default')\n" + change)
            .with(
                "a.star",
                """
                items = [0]
                config = struct(table = {})
                def make():
                    seen = []
                    return lambda x: seen.append(x)
                remember = make()
                def with_default(seen = []):
                    seen.append(1)
                remember(0)
                with_default()
                """);

    assertThat(script.error().reason()).contains("frozen");
  }

  @Test
  void whatALoadedFunctionMakesBelongsToItsCaller() throws ScriptException {
    Scripts script =
        new Scripts(
                """
                load("./a.star", "fresh")
                items = fresh()
                items.append(2)
                print(items)
                """)
            .with("a.star", "def fresh(): return [1]");

    assertThat(script.output()).containsExactly("[1, 2]");
  }

  @Test
  void aCycleIsToldAtTheLoadThatClosesIt() {
    Scripts script =
        new Scripts("load('./a.star', 'a')")
            .with("a.star", "load('./b.star', 'b')\na = 1")
            .with("b.star", "b = 1\nload('./a.star', 'a')");

    assertThat(script.error()).hasMessage("b.star:2:6: load cycle: a.star -> b.star -> a.star");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          load("../lib.star", "x") => 1:6: cannot load "../lib.star": the path leads out of the source
          load("//a/../../lib.star", "x") => 1:6: cannot load "//a/../../lib.star": the path leads out of the source
          load("/lib.star", "x") => 1:6: cannot load "/lib.star": start the path with ./ or ../, or with // for the source root
          load("./lbi.star", "x") => 1:6: the source has no file "lbi.star". Did you mean "lib.star"?
          load("./main.star", "x") => 1:6: load cycle: main.star -> main.star
          load("./lib.star", "depoy") => 1:20: lib.star does not define "depoy". Did you mean "deploy"?
          load("./lib.star", "other") => 1:20: lib.star does not define "other". It only loads it; load it from the file that defines it.
          load("./lib.star", "_hidden") => 1:20: cannot load "_hidden": a name that starts with _ is private to its file
          load("./lib.star") => 1:1: load needs at least one name after the path
          if True: load("./lib.star", "deploy") => 1:10: load must be at the top level of the file, outside any def, if or for
          """)
  void aBadLoadSaysWhereAndWhy(String load, String message) {
    Scripts script =
        new Scripts(load)
            .with("lib.star", "load('./other.star', 'other')\ndeploy, _hidden = 1, 2")
            .with("other.star", "other = 3");

    assertThat(script.error()).hasMessage("main.star:" + message);
  }

  @Test
  void loadsNestTwoHundredDeepAndNoDeeper() throws ScriptException {
    assertThat(chain(200).load().globals()).containsOnlyKeys("x");
    assertThat(chain(201).error().reason()).contains("limit of 200 levels");
  }

  private static Scripts chain(int loads) {
    Scripts script = new Scripts("load('./1.star', y = 'x')\nx = y");
    for (int i = 1; i < loads; i++) {
      script.with(i + ".star", "load('./" + (i + 1) + ".star', y = 'x')\nx = y");
    }
    return script.with(loads + ".star", "x = 1");
  }
}
