package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.lang.source.ScriptException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generated pairs of a type and a value, which starlark-rust must accept or refuse as we do. */
class TypesOracle {
  private static final long SEED = Long.getLong("starlane.seed", 8);
  private static final int PAIRS = 1500;
  private static final String PRELUDE =
      """
      Point = record(x = int)
      Twin = record(x = int)
      Side = enum("left", "right")
      Hand = enum("left", "right")
      """;

  /** Reads programs as JSON, and prints a verdict for each. Any other error is no verdict. */
  private static final String RUST =
      """
      import json, sys
      import starlark as sl
      dialect = sl.Dialect.extended()
      dialect.enable_types = sl.DialectTypes.ENABLE
      more = sl.LibraryExtension
      names = sl.Globals.standard().extended_by([more.StructType, more.RecordType, more.EnumType, more.Typing])
      for program in json.load(sys.stdin):
          try:
              sl.eval(sl.Module(), sl.parse("main.star", program, dialect), names)
              print("accepted")
          except sl.StarlarkError as error:
              print("refused" if "does not match the type annotation" in str(error) else repr(str(error)))
      """;

  /**
   * A type in both spellings, as starlark-rust writes tuple[A, B] as (A, B), and a value near it.
   */
  private record Pair(String ours, String theirs, String value) {
    Pair(String type, String value) {
      this(type, type, value);
    }

    Pair inside(String type, String container) {
      return new Pair(
          type.replace("$", ours), type.replace("$", theirs), container.replace("$", value));
    }

    String program(String type) {
      return PRELUDE + "T = " + type + "\ndef f(x: T): pass\nf(" + value + ")\n";
    }
  }

  private static final List<Pair> KEYS =
      List.of(
          new Pair("int", "1"),
          new Pair("int", "1 << 70"),
          new Pair("str", "'left'"),
          new Pair("bool", "True"),
          new Pair("float", "1.0"),
          new Pair("None", "None"),
          new Pair("Side", "Side('left')"),
          new Pair("Hand", "Hand('left')"),
          new Pair("Point", "Point(x = 1)"),
          new Pair("Twin", "Twin(x = 1)"),
          new Pair("typing.Any", "0"),
          new Pair("typing.Never", "0"));
  private static final List<Pair> OTHERS =
      List.of(
          new Pair("list", "[]"),
          new Pair("dict", "{}"),
          new Pair("tuple", "()"),
          new Pair("range", "range(2)"),
          new Pair("struct", "struct(x = 1)"),
          new Pair("typing.Callable", "len"),
          new Pair("typing.Callable", "(lambda: 1)"),
          new Pair("typing.Callable", "Point"),
          new Pair("typing.Iterable", "Side"),
          new Pair("typing.Iterable", "{1: 2}"));

  private final Random random = new Random(SEED);

  @TempDir Path temp;

  @Test
  void starlarkRustGivesTheSameVerdicts() throws Exception {
    List<Pair> pairs = Stream.generate(() -> pair(random.nextInt(4))).limit(PAIRS).toList();

    List<String> theirs = rust(pairs.stream().map(pair -> pair.program(pair.theirs())).toList());

    assertThat(theirs).hasSize(PAIRS);
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < PAIRS; i++) {
      String ours = verdict(pairs.get(i));
      if (!ours.equals(theirs.get(i))) {
        differences.add(pairs.get(i) + ": " + ours + ", against " + theirs.get(i));
      }
    }
    assertThat(differences.stream().sorted(Comparator.comparingInt(String::length)).limit(10))
        .as("seed %d", SEED)
        .isEmpty();
    assertThat(Collections.frequency(theirs, "accepted")).isBetween(PAIRS / 4, PAIRS * 3 / 4);
  }

  private Pair pair(int depth) {
    Pair fitting = depth == 0 ? pick(random.nextBoolean() ? KEYS : OTHERS) : composite(depth - 1);
    return random.nextInt(5) > 0
        ? fitting
        : new Pair(fitting.ours(), fitting.theirs(), pair(random.nextInt(depth + 1)).value());
  }

  private Pair composite(int depth) {
    Pair first = pair(depth);
    Pair second = pair(0);
    String items = pick(List.of("", "$,", "$, $", "$, " + second.value()));
    Pair key = pick(KEYS);
    return switch (random.nextInt(5)) {
      case 0 -> first.inside("list[$]", "[" + items + "]");
      case 1 -> first.inside("tuple[$, ...]", "(" + items + ")");
      case 2 ->
          first.inside(
              "dict[" + key.ours() + ", $]",
              "{" + (random.nextInt(4) > 0 ? key : pick(KEYS)).value() + ": $}");
      case 3 ->
          new Pair(
              "tuple[%s, %s]".formatted(first.ours(), second.ours()),
              "(%s, %s)".formatted(first.theirs(), second.theirs()),
              "(%s, %s)".formatted(first.value(), second.value()));
      default ->
          new Pair(
              "typing.Never | %s | %s".formatted(first.ours(), second.ours()),
              "eval_type(%s) | eval_type(%s)".formatted(first.theirs(), second.theirs()),
              pick(List.of(first, second)).value());
    };
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String verdict(Pair pair) {
    try {
      new Scripts(pair.program(pair.ours())).load();
      return "accepted";
    } catch (ScriptException e) {
      return e.reason().startsWith("parameter \"x\" of f() must be") ? "refused" : e.getMessage();
    }
  }

  private List<String> rust(List<String> programs) throws IOException, InterruptedException {
    String python = System.getenv("STARLARK_PYTHON");
    assertThat(python).as("STARLARK_PYTHON, which .ci/install-oracles prints").isNotBlank();
    File input = temp.resolve("programs.json").toFile();
    Path output = temp.resolve("verdicts");
    new ObjectMapper().writeValue(input, programs);
    Process process =
        new ProcessBuilder(python, "-c", RUST)
            .redirectInput(input)
            .redirectOutput(output.toFile())
            .redirectErrorStream(true)
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("starlark-rust ended").isTrue();
      assertThat(process.exitValue()).as(Files.readString(output)).isZero();
      return Files.readAllLines(output);
    } finally {
      process.destroyForcibly();
    }
  }
}
