package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorTest {
  @Test
  void aTracebackCrossesLoadsClosuresAndBuiltIns() {
    Scripts script =
        new Scripts("load('./plan.star', 'order')")
            .with(
                "plan.star",
                """
                load("//lib/rank.star", "ranker")
                for names in [["a", "b"]]:
                    order = sorted(names, key = lambda name: ranker({"a": 1})(name))
                """)
            .with(
                "lib/rank.star",
                """
                def ranker(table):
                    def rank(name):
                        return 1 + table[name]
                    return rank
                """);

    assertThat(script.error().report())
        .isEqualTo(
            """
            lib/rank.star:3:25: key "b" not found in dictionary
                      return 1 + table[name]
                                      ^
            Traceback (most recent call last):
              main.star:1:6: in <toplevel>
                load('./plan.star', 'order')
              plan.star:3:13: in <toplevel>
                order = sorted(names, key = lambda name: ranker({"a": 1})(name))
              plan.star:3:62: in lambda
                order = sorted(names, key = lambda name: ranker({"a": 1})(name))
              lib/rank.star:3:25: in rank
                return 1 + table[name]\
            """);
  }

  @Test
  void aSyntaxErrorInALoadedFileShowsItsLineAndTheLoad() {
    Scripts script = new Scripts("load('./a.star', 'f')").with("a.star", "def f()\n    pass\n");

    assertThat(script.error().report())
        .isEqualTo(
            """
            a.star:1:8: syntax error: expected ":", found the end of the line
              def f()
                     ^
            Traceback (most recent call last):
              main.star:1:6: in <toplevel>
                load('./a.star', 'f')\
            """);
  }

  @Test
  void anErrorAtTheTopLevelNeedsNoTraceback() {
    assertThat(new Scripts("é = '😀' + 1").error().report())
        .isEqualTo(
            """
            main.star:1:9: unsupported binary operation: string + int
              é = '😀' + 1
                      ^\
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          x = fail("sick") => 5 => sick
          x = 1 // 0 => 7 => division by zero
          x = [1, -"a"] => 9 => unsupported unary operation: -string
          x = [1][2] => 8 => index out of range
          x = [1][::0] => 8 => step cannot be zero
          x = {1: 2, []: 3} => 12 => unhashable type: 'list'
          x = {1: 2, 1: 3} => 12 => duplicate key: 1
          x = {[k]: 1 for k in [1]} => 6 => unhashable type: 'list'
          x = "a".uper() => 9 => uper
          x = struct(name=1).nmae => 20 => struct has no field "nmae". Did you mean "name"?
          x = json.encod(1) => 10 => json has no function "encod". Did you mean "encode"?
          x = json.decode("{") => 10 => unexpected end of file
          x = 1; x() => 8 => 'int' object is not callable
          x = len(*1) => 9 => argument after * must be an iterable
          x = len(**1) => 9 => argument after ** must be a dict
          x = dict(**{1: 2}) => 10 => keywords must be strings
          x = 0; a, b = [1] => 8 => too few values to unpack
          x = 0; a, b = 1 => 8 => got 'int' in sequence assignment
          for a, b in [(1, 2, 3)]: pass => 5 => too many values to unpack
          x = [a for a, b in [1]] => 12 => got 'int' in sequence assignment
          for x in 3: pass => 10 => type 'int' is not iterable
          x = [y for y in "abc"] => 17 => type 'string' is not iterable
          x = (1,); x[0] = 2 => 11 => can only assign an element in a dictionary or a list
          x = {}; x["k"] += 1 => 10 => key "k" not found
          x = 1; x += "a" => 10 => unsupported binary operation: int + string
          x = struct(a=1); x.a = 2 => 20 => a struct does not change
          x = struct(a=1); x.a += 2 => 20 => a struct does not change
          x = 1; x.a = 2 => 10 => cannot set field "a" of a value of type int
          x = [1]; [x.append(y) for y in x] => 13 => temporarily immutable
          x = y; y = 1 => 5 => global variable "y" is referenced before assignment
          x = prnt(1) => 5 => name "prnt" is not defined. Did you mean "print"?
          (lambda a, b: 0)() => 17 => lambda() is missing 2 required arguments: a, b
          (lambda a: 0)(1, 2) => 14 => lambda() accepts at most 1 positional argument, but got 2
          (lambda a: 0)(1, a=2) => 14 => lambda() got multiple values for parameter "a"
          (lambda delay: 0)(dealy=1) => 18 => unexpected keyword argument "dealy". Did you mean "delay"?
          """)
  void aFaultPointsAtItsOwnColumn(String line, int column, String reason) {
    ScriptException error = new Scripts("ok = len([1]) + 1\n" + line + "\nok = 2").error();

    assertThat(error.reason()).contains(reason);
    assertThat(error.position()).isEqualTo(new Position("main.star", 2, column));
  }

  @Test
  void aLocalThatHidesAnOuterVariableIsNotReadFromOutside() {
    Scripts script =
        new Scripts(
            """
            count = 0
            def bump():
                count += 1
            bump()
            """);

    assertThat(script.error())
        .hasMessage("main.star:3:5: local variable \"count\" is referenced before assignment");
  }

  @Test
  void anUndefinedNameIsAnErrorEvenInCodeThatNeverRuns() {
    assertThat(new Scripts("def unused():\n    return missing").error())
        .hasMessage("main.star:2:12: name \"missing\" is not defined");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "while True: pass",
        "def f(): f()\nf()",
        "def f(): g()\ndef g(): f()\nf()",
        "def make(): return lambda: make()()\nmake()()",
        "def f(x): return sorted([1, 2], key=f)\nf(0)"
      })
  void whileAndRecursionPointToAWaitCycle(String text) {
    assertThat(new Scripts(text).error().reason()).endsWith("a cycle of wait(fn, delay)");
  }

  @Test
  void aLongTracebackKeepsItsEnds() {
    StringBuilder text = new StringBuilder("def f0(): fail('deep')\n");
    for (int i = 1; i < 50; i++) {
      text.append("def f").append(i).append("(): f").append(i - 1).append("()\n");
    }

    assertThat(new Scripts(text + "f49()").error().report())
        .containsSubsequence("in <toplevel>", "in f49", "... 21 more", "in f0")
        .doesNotContain("in f25");
  }

  @Test
  void anExcerptOfALongLineShowsTheFault() {
    String report = new Scripts("x = [" + "1, ".repeat(500) + "oops]").error().report();

    List<String> lines = report.lines().toList();
    assertThat(lines.get(1)).hasSizeLessThan(170);
    assertThat(lines.get(1).substring(lines.get(2).indexOf('^'))).isEqualTo("oops]");
  }

  @Test
  void aReportCarriesNoControlSequenceFromTheSource() {
    assertThat(new Scripts("fail('\u001b[2Jgone')").error().report())
        .contains("gone")
        .doesNotContain("\u001b");
  }
}
