package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.value.BuiltinModule;
import dev.starlane.lang.value.ValueText;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.StarlarkThread;
import org.junit.jupiter.api.Test;

class InterpreterTest {
  /** Built-ins that stand in for an SDK's. */
  public static final class Builtins {
    @StarlarkMethod(name = "here", documented = false, useStarlarkThread = true)
    public String here(StarlarkThread thread) {
      return Interpreter.callerPosition(thread).toString();
    }

    @StarlarkMethod(name = "broken", documented = false)
    public String broken() {
      throw new IllegalStateException("a Java detail");
    }
  }

  private static final Map<String, Object> SDK =
      Map.of("sdk", new BuiltinModule("sdk", new Builtins()));

  @Test
  void javaCallsAFunctionWithPlainValues() throws ScriptException {
    Scripts script =
        new Scripts(
            """
            def step(count, names, suffix = "!"):
                names.append(suffix)
                return count + 1, names
            """);

    Object result =
        script.interpreter.call(
            function(script, "step"), List.of(1), Map.of("names", List.of("a")));

    assertThat(ValueText.repr(result)).isEqualTo("(2, [\"a\", \"!\"])");
  }

  @Test
  void aCallCannotChangeItsModuleAndMayBeMadeAgainAfterFailing() throws ScriptException {
    Scripts script =
        new Scripts(
            """
            seen = []
            def step(change):
                if change:
                    seen.append(1)
                return len(seen)
            """);
    ScriptFunction step = function(script, "step");

    assertThatThrownBy(() -> script.interpreter.call(step, List.of(true), Map.of()))
        .hasMessageStartingWith("main.star:4:14: ")
        .hasMessageContaining("frozen");
    assertThat(ValueText.repr(script.interpreter.call(step, List.of(false), Map.of())))
        .isEqualTo("0");
  }

  @Test
  void wrongArgumentsFromJavaAreBlamedOnTheDef() throws ScriptException {
    Scripts script = new Scripts("\ndef step(tag): pass");
    ScriptFunction step = function(script, "step");

    assertThatThrownBy(() -> script.interpreter.call(step, List.of(), Map.of()))
        .hasMessage("main.star:2:1: step() is missing 1 required argument: tag");
  }

  @Test
  void onlyAFunctionThatItsOwnNameFindsIsTopLevel() throws ScriptException {
    Scripts script =
        new Scripts(
            """
            def plain(): pass
            if True:
                def guarded(): pass
            def make():
                def inner(): pass
                return inner
            inner = make()
            anonymous = lambda: 0
            def replaced(): pass
            old = replaced
            def replaced(): pass
            """);

    assertThat(script.load().globals().entrySet())
        .filteredOn(global -> ScriptFunction.of(global.getValue()).orElseThrow().isTopLevel())
        .extracting(Map.Entry::getKey)
        .containsExactly("plain", "guarded", "make", "replaced");
  }

  @Test
  void annotationsAreKeptInTheTreeAndAnnotatedCodeRuns() throws ScriptException {
    Scripts script =
        new Scripts(
            """
            def f(a: int | None, b: dict[str, list[int]] = {}, *c: tuple[int, ...], d, **e: str) -> str:
                text: str = str(a)
                return text
            print(f(1, d = 2))
            """);

    assertThat(script.output()).containsExactly("1");
    assertThat(function(script, "f").parameters())
        .filteredOn(parameter -> parameter.type() != null)
        .extracting(parameter -> parameter.name() + " " + parameter.kind())
        .containsExactly("a ORDINARY", "b ORDINARY", "c VARARGS", "e KWARGS");
  }

  @Test
  void aBuiltInLearnsWhereTheAuthorCalledIt() throws ScriptException {
    Scripts script =
        new Scripts("load('./a.star', 'f')\nprint(f(), sdk.here())", SDK)
            .with("a.star", "def f():\n    return sdk.here()");

    assertThat(script.output()).containsExactly("a.star:2:16 main.star:2:16");
  }

  @Test
  void aFaultInABuiltInShowsNoJavaButKeepsItsCause() {
    ScriptException error = new Scripts("x = sdk.broken()", SDK).error();

    assertThat(error.report()).startsWith("main.star:1:9: ").doesNotContainIgnoringCase("java");
    assertThat(error).hasRootCauseMessage("a Java detail");
  }

  @Test
  void anInterruptStopsTheScriptAndStaysSet() {
    Thread caller = Thread.currentThread();
    byte[] text =
        """
        print("started")
        for x in range(2000000000):
            for y in range(2000000000): pass
        """
            .getBytes(StandardCharsets.UTF_8);
    Interpreter interpreter =
        new Interpreter(Map.of("a.star", text), Map.of(), line -> caller.interrupt());

    assertThatThrownBy(() -> interpreter.load("a.star")).hasMessageEndingWith("interrupted");
    assertThat(Thread.interrupted()).isTrue();
  }

  private static ScriptFunction function(Scripts script, String name) throws ScriptException {
    return script.load().lookup(name).flatMap(ScriptFunction::of).orElseThrow();
  }
}
