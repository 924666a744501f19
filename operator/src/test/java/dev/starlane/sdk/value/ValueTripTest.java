package dev.starlane.sdk.value;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.FunctionRef;
import dev.starlane.sdk.Chain;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random values go through a memo, inputs and outputs, and are compared by {@code repr}. */
class ValueTripTest {
  private static final List<String> PIECES =
      List.of(
          "a",
          "1",
          " ",
          "\\\"",
          "\\\\",
          "\\n",
          "\\r",
          "\\x00",
          "\\x7f",
          "\\u00e9",
          "\\u2028",
          "\\ufeff",
          "\\U0001f680",
          "$(x)",
          "{}");

  /** The source of a value, and of what it should arrive as. */
  private record Value(String sent, String received) {
    Value(String both) {
      this(both, both);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void valuesKeepTheirTypeAndOrder(long seed) {
    Random random = new Random(seed);
    Value all = join("[", Stream.generate(() -> value(random, 4)).limit(200).toList(), "]");
    Chain chain =
        Chain.calling(
            """
        SENT = %s
        RECEIVED = %s
        def same(values):
            for got, wanted in zip(values, RECEIVED):
                if repr(got) != repr(wanted):
                    fail(repr(got), "is not", repr(wanted))
            return len(values)
        def run(): return handoff(second, memo = {"m": SENT}, inputs = {"i": SENT})
        def second(i): return wait(third, "1s", memo = {"again": i})
        def third(i, memo): return done({"counts": [same(i), same(memo["m"]), same(memo["again"])], "o": SENT})
        def read(counts, o): return done({"counts": counts + [same(o)]})
        """
                .formatted(all.sent(), all.received()));

    String outputs = chain.outputs();

    assertThat(
            chain
                .withInputs(outputs)
                .goingOnWith(new FunctionRef("read", "release.ocu.star"))
                .outputs())
        .isEqualTo("{\"counts\":[200,200,200,200]}");
  }

  private static Value value(Random random, int depth) {
    int size = random.nextInt(4);
    Supplier<Value> inner = () -> value(random, depth - 1);
    return switch (random.nextInt(depth == 0 ? 5 : 9)) {
      case 0 -> new Value(List.of("None", "True", "False", "-0.0").get(size));
      case 1 ->
          new Value(
              (random.nextBoolean() ? "-" : "") + new BigInteger(random.nextInt(200), random));
      case 2 -> new Value(random.nextInt(-9, 9) + ".0");
      case 3 ->
          new Value(Double.toString(Math.scalb(random.nextDouble(), random.nextInt(-1074, 1023))));
      case 4 -> new Value("\"" + text(random) + "\"");
      case 5 -> join("[", Stream.generate(inner).limit(size).toList(), "]");
      case 6 -> {
        Value items = join("[", Stream.generate(inner).limit(size).toList(), "]");
        yield new Value("tuple(" + items.sent() + ")", items.received());
      }
      case 7 -> {
        Value field = inner.get();
        yield new Value(
            "struct(z = 1, a = " + field.sent() + ")",
            "{\"z\": 1, \"a\": " + field.received() + "}");
      }
      default ->
          join(
              "{",
              IntStream.range(0, size)
                  .mapToObj(
                      n -> {
                        String key = "\"" + text(random) + (size - n) + "\": ";
                        Value item = inner.get();
                        return new Value(key + item.sent(), key + item.received());
                      })
                  .toList(),
              "}");
    };
  }

  private static String text(Random random) {
    return random
        .ints(random.nextInt(5), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(Collectors.joining());
  }

  private static Value join(String open, List<Value> items, String close) {
    return new Value(
        items.stream().map(Value::sent).collect(Collectors.joining(", ", open, close)),
        items.stream().map(Value::received).collect(Collectors.joining(", ", open, close)));
  }
}
