package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypesTest {
  private static final String DECLARATIONS =
      """
      Status = enum("pending", "running", "failed")
      Config = record(host = str, port = field(int, 8080))
      Twin = record(host = str, port = field(int, 8080))
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
      int ; 1 << 70 ; True
      float ; 1.0 ; 1
      None ; None ; False
      list ; [1, "a"] ; (1,)
      list[int | str] ; [1, "a"] ; [1, None]
      list[int] | list[str] ; ["a"] ; [1, "a"]
      dict[str, list[int]] ; {"a": []} ; {"a": ["b"]}
      set[int] ; set([1]) ; set(["a"])
      bytes ; b"a" ; "a"
      tuple[int, str] ; (1, "a") ; (1, "a", 2)
      tuple[int] ; (1,) ; (1, 2)
      tuple[()] ; () ; (1,)
      tuple[int, ...] ; () ; (1, "a")
      None | str ; None ; 1
      struct ; struct(a = 1) ; Config(host = "h")
      typing.Callable ; Config ; "len"
      typing.Callable[[int], str] ; lambda x: x ; 1
      typing.Callable[..., str] ; "a".upper ; None
      typing.Iterable ; Status ; "abc"
      typing.Iterable[int] ; range(2000000000) ; {"a": 1}
      list[typing.Never] ; [] ; [None]
      list[typing.Any] ; [None, len] ; {}
      Config ; Config(host = "h") ; Twin(host = "h")
      Status ; Status("failed") ; "failed"
      """)
  void aTypeAcceptsItsValuesAndNoOthers(String type, String good, String bad)
      throws ScriptException {
    String function = DECLARATIONS + "def f(x: %s): return 'ok'\n".formatted(type);

    assertThat(
            new Scripts(
                    function
                        + "print(f(%s), isinstance(%s, %s), %s)".formatted(good, good, type, type))
                .output())
        .singleElement()
        .asString()
        .startsWith("ok True ");
    assertThat(new Scripts(function + "f(%s)".formatted(bad)).error().reason())
        .startsWith("parameter \"x\" of f() must be " + type + ", but ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
      Config(host = "h") ; Config(host = "h", port = 8080)
      Config(port = 1, host = "h").port ; 1
      [Config(host = "h") == other(host = "h") for other in (Config, Twin)] ; [True, False]
      {Config(host = "h"): 1, Status[0]: 2}[Config(host = "h", port = 8080)] ; 1
      dir(Config(host = "h")) ; ["host", "port"]
      Status("running").value, Status("running").index ; running 1
      Status.values() ; ["pending", "running", "failed"]
      [each.value for each in Status], len(Status) ; ["pending", "running", "failed"] 3
      Status[0], [Status[-1]] ; Status("pending") [Status("failed")]
      Status.failed == Status("failed"), Status.failed == "failed", Status.failed in Status ; True False True
      type(Status[0]), type(Config(host = "h")), type(Config) ; enum record type
      json.encode([Config(host = "h"), Status[0]]) ; [{"host":"h","port":8080},"pending"]
      dict[str, Config | None], (int | str) == (str | int | str) ; dict[str, Config | None] True
      record(a = int)(a = 1), field(int, 1) ; record(a = 1) field(int, 1)
      """)
  void recordsEnumsAndTypesAreValues(String expression, String printed) throws ScriptException {
    assertThat(new Scripts(DECLARATIONS + "print(" + expression + ")").output())
        .containsExactly(printed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
      def f(a: int): pass~f("1") ; 5:1: parameter "a" of f() must be int, but got str
      def f(a: dict[str, list[int]] | None): pass~f({"k": [1, 2.0]}) ; but a["k"][1] is float
      def f(a: list[dict[str, int]]): pass~f([{1: 1}]) ; but a key of a[0] is int
      def f(*a: int): pass~f(1, "2") ; a[1] of parameter "*a" of f() must be int, but got str
      def f(**k: int): pass~f(a = 1, b = None) ; argument "b" for parameter "**k" of f() must be int, but got None
      def f(a: int = None): pass ; 4:16: the default of parameter "a" of f() must be int, but got None
      def f() -> str:~  return 1~f() ; 5:3: the result of f() must be str, but got int
      def f() -> str:~  pass~f() ; 4:12: the result of f() must be str, but got None
      x: list[str] = [1] ; 4:16: "x" must be list[str], but x[0] is int
      def f(a: "int"): pass ; 4:10: expected a type, but got a value of type str
      def f(a: len): pass ; 4:10: expected a type, but got the function len
      dict[str] ; 4:5: dict takes two types
      int[str] ; int takes no types in brackets
      list[...] ; "..." is allowed only
      typing.Optional ; Write str | None.
      isinstance(1, (int, str)) ; write int | str
      Config(host = 1) ; field "host" of Config must be str, but got int
      Config() ; Config is missing 1 required field: host
      Config("h") ; Config() takes its fields by name: host, port
      Config(hots = "h") ; Config has no field "hots". Did you mean "host"?
      c = Config(host = "h")~c.port = 1 ; a record does not change
      {record(a = list)(a = []): 1} ; unhashable type
      record(a = 1) ; field "a": expected a type
      field(int, "1") ; the default of this field must be int, but got str
      Status("runing") ; Status has no value "runing". Did you mean "running"?
      Status[3] ; index 3 is out of range
      enum("a", "a") ; this enum has the value "a" twice
      T = int~for i in range(60): T = tuple[T, T] ; larger than the limit of 1000 parts
      """)
  void aFaultNamesItsPlaceAndBothTypes(String lines, String message) {
    assertThat(new Scripts(DECLARATIONS + lines.replace('~', '\n')).error())
        .hasMessageContaining(message);
  }

  @Test
  void eachClosureKeepsItsOwnTypes() {
    Scripts script =
        new Scripts(
            """
            def giving(kind):
                def give(x) -> kind:
                    return x
                return give
            number, text = giving(int), giving(str)
            number(1), text("a"), number(text("b"))
            """);

    assertThat(script.error().reason()).isEqualTo("the result of give() must be int, but got str");
  }

  @Test
  void listsThatShareTheirElementsAreCheckedOnce() throws ScriptException {
    Scripts script =
        new Scripts(
            """
            kind, value = int, 1
            for i in range(20):
                kind, value = list[kind], [value] * 100
            print(isinstance(value, kind))
            """);

    assertThat(script.output()).containsExactly("True");
  }

  @Test
  void aVariableNamedLikeATypeIsIndexedAsUsual() throws ScriptException {
    assertThat(new Scripts("def f(list): return list[0]\nprint(f([7]))").output())
        .containsExactly("7");
  }
}
