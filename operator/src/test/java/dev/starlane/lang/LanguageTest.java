package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.value.ValueText;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LanguageTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      1 + 2 * 3 - -4 => 11
      (1 + 2) * 3 // 2 % 3 => 1
      10 - 3 - 2 => 5
      1 | 6 & 3 ^ 8 << 1 => 19
      not 1 == 2 and 3 not in [1] or fail() => True
      1 if [] else 2 if None else 3 => 3
      ~5, +1, 7 / 2 => (-6, 1, 3.5)
      0xfF, 0o17, 0b11, 00, 1e3, .5, 2., 1E-1 => (255, 15, 3, 0, 1000.0, 0.5, 2.0, 0.1)
      123456789012345678901234567890 + 1 => 123456789012345678901234567891
      '\\x41\\101\\u00e9\\U0001F600\\t' => "AAé😀\\t"
      r'\\d\\'' => "\\\\d\\\\'"
      '''a'b"c''' => "a'b\\"c"
      (), (1,), [1,], {1: 2,} => ((), (1,), [1], {1: 2})
      "abcdef"[1:5:2], [1, 2, 3][::-1], "abc"[-1] => ("bd", [3, 2, 1], "c")
      {(1, 2): 3}[1, 2] => 3
      [(x, y) for x in range(3) if x for y in range(x)] => [(1, 0), (2, 0), (2, 1)]
      {k: v for k, (v, _) in [("a", (1, 2))]} => {"a": 1}
      (lambda a, b=2, *c, d, **e: (a, b, c, d, e))(1, d=4, z=5) => (1, 2, (), 4, {"z": 5})
      (lambda *a, **k: (a, k))(1, x=2, *[3, 4], **{"y": 5}) => ((1, 3, 4), {"x": 2, "y": 5})
      sorted(["bb", "a"], key=lambda s: len(s)) => ["a", "bb"]
      "%s=%d" % ("a", 1), "{}!".format(2) => ("a=1", "2!")
      struct(z=1, größe=[2]), struct(größe=3).größe => (struct(z = 1, größe = [2]), 3)
      {struct(a=1, b=2): 3}[struct(b=2, a=1)] => 3
      json.decode(json.encode(struct(a=[1, None]))) => {"a": [1, None]}
      json, dir(struct(a=1)), hasattr(json, "encode") => (<module json>, ["a"], True)
      type(lambda: 0), type(struct()), lambda: 0 => ("function", "struct", <function lambda>)
      """)
  void anExpressionHasItsValue(String expression, String repr) throws ScriptException {
    assertThat(ValueText.repr(new Scripts("x = " + expression).load().globals().get("x")))
        .isEqualTo(repr);
  }

  @Test
  void theTopLevelHasLoopsAndBranches() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        total = 0
        for n in range(9):
            if n == 1: continue
            elif n == 4:
                break
            else:
                total += n; pass
        print(total, \\
          n)
        """);
    assertThat(script.output()).containsExactly("5 4");
  }

  @Test
  void closuresBindLateAndEachCallHasItsOwnVariables() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        def outer(x):
            def middle():
                return lambda: x + y
            y = 1
            f = middle()
            y = 10
            return f
        a, b = outer(1), outer(2)
        print(a(), b())
        print([f() for f in [lambda: i for i in range(3)]])
        print([f() for f in [lambda i=i: i for i in range(3)]])
        """);
    assertThat(script.output()).containsExactly("11 12", "[2, 2, 2]", "[0, 1, 2]");
  }

  @Test
  void aComprehensionKeepsItsVariablesToItself() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        x = [1, 2]
        print([x * y for x in x for y in [x]], x)
        """);
    assertThat(script.output()).containsExactly("[1, 4] [1, 2]");
    assertThat(script.load().globals()).containsOnlyKeys("x");
  }

  @Test
  void anAugmentedTargetIsEvaluatedOnceAndAListGrowsInPlace() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        def say(value):
            print(value)
            return value
        alias = [1]
        table = {"k": alias}
        say(table)[say("k")] += say((2,))
        print(alias)
        """);
    assertThat(script.output()).containsExactly("{\"k\": [1]}", "k", "(2,)", "[1, 2]");
  }

  @Test
  void aFileMayShadowAPredeclaredName() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        def show(): print(deploy())
        print(deploy)
        def deploy(): return "mine"
        show()
        """,
            Map.of("deploy", "built-in"));
    assertThat(script.output()).containsExactly("built-in", "mine");
  }

  @Test
  void namesThatLoweredCodeUsesAreFreeForAuthors() throws ScriptException {
    Scripts script =
        new Scripts(
            """
        e, f0, k0, v0, object, key = 1, 2, 3, 4, [5], 0
        object[key] += 1
        print(e, f0, k0, v0, object)
        """);
    assertThat(script.output()).containsExactly("1 2 3 4 [6]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n\n", "# only a comment", "  "})
  void anEmptyFileDefinesNothing(String text) throws ScriptException {
    assertThat(new Scripts(text).load().globals()).isEmpty();
  }
}
