package dev.starlane.authoring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import dev.starlane.sdk.Packages;
import java.util.List;
import org.junit.jupiter.api.Test;

class StepGraphFinderTest {
  private static final String ENDS = "def a(): pass\ndef b(): pass\n";

  /** The ways out of the step "start", which the text defines. */
  private static List<String> exits(String text) throws ScriptException {
    String drawn = new PackageGraph(Packages.snapshot(ENDS + text + "\ncall(start, 'w')\n")).text();
    return drawn
        .lines()
        .dropWhile(line -> !line.equals("     start"))
        .skip(1)
        .takeWhile(line -> line.startsWith("      "))
        .map(String::strip)
        .toList();
  }

  @Test
  void everyWayOutOfAStepIsFound() throws ScriptException {
    assertThat(
            exits(
                """
        def start(memo):
            if memo["a"]:
                return approval(a, "Sure?", approvers = 2, timeout = "1h", on_abort = b)
            elif memo["b"]:
                return handoff(start, annotation = "Start over")
            for x in memo["c"]:
                if x:
                    return abort("bad %s at %d%%" % (x, 5))
                return wait("b", memo["delay"])
            if memo["d"]:
                fail("no")
                return next(a)
        """))
        .containsExactly(
            "-> Gate: Sure? (2 approvers, within 1h) -> a",
            "on abort -> b -> Aborted",
            "-> start (Start over)",
            "-> Aborted (bad {x} at 5%)",
            "-> Wait {memo[\"delay\"]} -> b",
            "-> Done");
  }

  @Test
  void helpersAreFollowedWithTheirArguments() throws ScriptException {
    assertThat(
            exits(
                """
        def go(fn, gated = False, why = "plain"):
            return approval(fn) if gated else handoff(fn, "go: " + why)
        def make(fn, minutes):
            def step(memo):
                return wait(fn, "{}m".format(minutes)) if memo else go(a)
            return step
        def start(memo):
            inner = make(b, 3)
            return inner(memo) if memo else go(b, gated = True)
        """))
        .containsExactly("-> Wait 3m -> b", "-> a (go: plain)", "-> Gate: Approval -> b");
  }

  @Test
  void variablesHoldWhatEachPathGaveThem() throws ScriptException {
    assertThat(
            exits(
                """
        def check(memo):
            if memo["sick"]:
                return abort("sick")
        def start(memo):
            stop = check(memo)
            if stop:
                return stop
            target = start
            target = a
            for x in memo:
                target = b
            return handoff(target)
        """))
        .containsExactly("-> Aborted (sick)", "-> a", "-> b");
  }

  @Test
  void aTestForNoneRulesNoneOut() throws ScriptException {
    assertThat(
            exits(
                """
        def start(memo):
            stop = abort("sick") if memo else None
            if stop != None:
                return stop
            return handoff(a)
        """))
        .containsExactly("-> Aborted (sick)", "-> a");
  }

  @Test
  void anUnknownKeySelectsEveryEntryOfATable() throws ScriptException {
    assertThat(
            exits(
                """
        ROUTES = {"a": a, "b": b}
        def start(memo):
            return handoff(ROUTES[memo["route"]], "any") if memo else handoff(ROUTES["b"], "one")
        """))
        .containsExactly("-> a (any)", "-> b (any)", "-> b (one)");
  }

  @Test
  void aTargetThatCannotBeKnownIsUnknown() throws ScriptException {
    assertThat(
            exits(
                """
        def add(routes, memo):
            routes["a"] = memo["x"]
        def start(memo):
            routes = {"a": a}
            add(routes, memo)
            return handoff(memo["next"]) if memo else handoff(routes["a"])
        """))
        .containsExactly("-> Unknown: memo[\"next\"]", "-> a", "-> Unknown: routes[\"a\"]");
  }

  @Test
  void aStepThatOnlyFailsEndsAsFailed() throws ScriptException {
    assertThat(exits("def start(): fail('no')")).containsExactly("-> Failed");
    assertThat(exits("def start(): return start()")).containsExactly("-> Failed");
  }

  @Test
  void helpersThatMultiplyAreCutShortAndMarked() throws ScriptException {
    StringBuilder text = new StringBuilder("def h0(x): return done()\n");
    for (int i = 1; i <= 60; i++) {
      text.append("def h%d(x): return h%d(x) if x else h%d(x)\n".formatted(i, i - 1, i - 1));
    }
    assertThat(exits(text + "def start(memo): return h60(memo)"))
        .contains("-> Done", "-> Unknown: too much code to follow");
  }

  @Test
  void secretsAreMasked() throws ScriptException {
    assertThat(exits("KEY = secret('hunter22')\ndef start(): return abort('key ' + KEY)"))
        .containsExactly("-> Aborted (key ***)");
  }

  @Test
  void aWaitIsASoakOnlyWhereThatIsKnown() throws ScriptException {
    assertThat(exits("def start(): return wait(a, '1m', soak = False)"))
        .containsExactly("-> Wait 1m -> a");
    assertThat(exits("def start(memo): return wait(a, '1m', soak = memo['x'])"))
        .containsExactly("-> Wait or soak 1m -> a");
  }
}
