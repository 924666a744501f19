package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuiltinsTest {
  /** Each line is statements, of which the last is an expression, and then its repr. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      s = set([3, 1]); t = s; s |= set([2]); s -= set([3]); t => set([1, 2])
      set([1, 2]) == set([2, 1]), set([1, 1.0]), set() => (True, set([1]), set())
      s = set([1, 2, 3]); s.intersection_update([3, 2], (2, 3, 4)); s.pop(), s => (2, set([3]))
      d = {1: 2}; e = d; d |= {3: 4}; e, d | {1: 5} => ({1: 2, 3: 4}, {1: 5, 3: 4})
      b = bytes("é") + b"a"; b, len(b), b[-1], b[:2], str(b) => (b"\\xc3\\xa9a", 3, 97, b"\\xc3\\xa9", "éa")
      bytes([1, 2]).elems(), 2 in b"\\x02", b"a" < b"b", hash(b"a") => ([1, 2], True, True, 3826002220)
      "%x %o %X %e %c %r %g" % (-255, 8, 255, 1.5, 65, "a", 0.1) => "-ff 10 FF 1.500000e+00 A \\"a\\" 0.1"
      "{!r} {x} {{}}".format("a", x = [0.1]) => "\\"a\\" [0.1] {}"
      s = "a😀b"; len(s), s[1], s[::-1], s.find("b"), s.elems() => (3, "😀", "b😀a", 2, ["a", "😀", "b"])
      ord("😀"), chr(128512), "😀😁".strip("😁"), "😀".replace("", "-") => (128512, "😀", "😀", "-😀-")
      " a  b c ".split(), " a  b c ".rsplit(None, 1) => (["a", "b", "c"], [" a  b", "c"])
      f = "a b".split; f(), getattr("a b", "split")(), f => (["a", "b"], ["a", "b"], <built-in method split of string value>)
      [x for x in ["", b"", set(), [], {}, json, yaml, 1, len] for n in dir(x) if not hasattr(x, n) or not getattr(x, n)] => []
      dir(yaml), getattr(1, "x", None), "removeprefix" in dir("") => (["decode", "decode_all", "encode"], None, True)
      max(["a", "bb", "cc"], key = len), min(2, -3, key = abs) => ("bb", 2)
      "\\a\\x00\\u00a0é", str(["a"]) => ("\\a\\x00\\u00a0é", "[\\"a\\"]")
      json.decode("{", 7), json.encode_indent(struct(a = set([1])), indent = "") => (7, "{\\n\\"a\\": [\\n1\\n]\\n}")
      yaml.encode({"z": "no", "a": [1, 2.0, None, "1"]}) => "z: 'no'\\na:\\n- 1\\n- 2.0\\n- null\\n- '1'\\n"
      yaml.decode("z: &x [0x10, ~, no]\\na: *x") => {"z": [16, None, "no"], "a": [16, None, "no"]}
      v = {"b": [1 << 80, 1e100, "a\\nb", "", "1e3", True], 2: {}}; yaml.decode(yaml.encode(v)) == v => True
      C = enum("a"); R = record(c = C); yaml.encode(R(c = C("a"))) => "c: a\\n"
          yaml.decode_all("1\\n---\\n2"), yaml.decode("") => ([1, 2], None)
      """)
  void gives(String program, String expected) throws ScriptException {
    int last = program.lastIndexOf(';') + 1;
    String text = program.substring(0, last) + "print(repr((" + program.substring(last) + ")))";
    assertThat(new Scripts(text).output()).containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      "a" * 2000000000 => limit of 16000000 characters
      b"a" * (1 << 70) => limit of 16000000 characters
      s = "a" * 9000000; s + s => limit of 16000000 characters
      s = "a" * 10000; s.replace("a", s) => limit of 16000000 characters
      s = "a" * 10000; s.join([s] * 10000) => limit of 16000000 characters
      str(["a" * 10000] * 10000) => limit of 16000000 characters
      [0] * 2000000000 => limit of 1000000 elements
      list(range(2000000000)) => limit of 1000000 elements
      sorted(range(2000000000)) => limit of 1000000 elements
      [].extend(range(2000000000)) => limit of 1000000 elements
      x = []; x += range(2000000000) => limit of 1000000 elements
      x = [0] * 1000000; x.append(0) => limit of 1000000 elements
      [x for x in range(2000000000)] => limit of 1000000 elements
      x = [3]; [x.append(x[-1] * x[-1]) for _ in range(99)] => limit of 1000000 bits
      json.decode("[" * 20000) => limit of 200 levels
      yaml.decode("[" * 20000) => limit of 200 levels
      yaml.decode("&a [*a]") => limit of 200 levels
      yaml.decode("!!java.io.File a") => yaml.decode:
      yaml.decode("a: 1\\na: 2") => duplicate key a
      yaml.encode(len) => cannot encode a value of type builtin_function_or_method
      s = set([1]); [s.add(2) for x in s] => temporarily immutable
      set([[]]) => unhashable type: 'list'
      max(1, "a") => unsupported comparison
      "%5d" % 1 => no widths
      "a".splt() => did you mean 'split'?
      """)
  void refuses(String program, String reason) {
    assertThat(new Scripts(program).error().reason()).contains(reason);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x == x",
        "x < x",
        "str(x)",
        "print(x)",
        "'%s' % x",
        "'{}'.format(x)",
        "{x: 1}",
        "{}[x]",
        "set([x])",
        "x in [x]",
        "[x].index(x)",
        "sorted([x, x])",
        "json.encode(x)",
        "yaml.encode(x)"
      })
  void aValueThatIsTooDeepOrContainsItselfIsRefused(String use) {
    for (String value :
        List.of(
            "x = []\nx.append(struct(a = x))\n",
            "x = ()\nfor _ in range(200): x = (x,)\nx = (x,)\n")) {
      assertThat(new Scripts(value + use).error().reason()).contains("limit of 200 levels");
    }
  }

  @Test
  void aLoadedSetIsFrozen() {
    Scripts script = new Scripts("load('./a.star', 's')\ns.add(1)").with("a.star", "s = set()");
    assertThat(script.error().reason()).contains("frozen set");
  }
}
