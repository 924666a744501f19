package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.lang.source.ScriptException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of fault, under loads, then calls across files, then closures. */
class TracebackDepthTest {
  /** In each, and in every line written below, "@" stands before the place to blame. */
  private static final List<String> FAULTS =
      List.of(
          "@fail('no')",
          "x = 1 @// 0",
          "x = [1]@[2]",
          "x = 'é'.@nope",
          "x = [i for i in @1]",
          "x = 1 + @len(1)",
          "x = @typed('1')",
          "x: int = @'1'",
          "x = @Point(x = None)",
          "x = @Side('up')",
          "x = dict@[int]");

  private final Map<String, List<String>> files = new LinkedHashMap<>();
  private final List<String> expected = new ArrayList<>();

  static Stream<Arguments> faultsAtDepths() {
    return FAULTS.stream()
        .flatMap(
            fault ->
                Stream.of(
                    Arguments.of(fault, 0, 1),
                    Arguments.of(fault, 2, 3),
                    Arguments.of(fault, 12, 12)));
  }

  @ParameterizedTest
  @MethodSource("faultsAtDepths")
  void everyFrameIsTheAuthors(String fault, int loads, int closures) {
    String file = "main.star";
    for (int i = 0; i < loads; i++) {
      write(file, ScriptException.Frame.TOP_LEVEL, "load(@'//load/%d.star', 'done')".formatted(i));
      file = "load/%d.star".formatted(i);
    }
    String caller = ScriptException.Frame.TOP_LEVEL;
    for (int i = 0; i <= loads; i++) {
      write(file, caller, "load('//call/%d.star', 'call%d')".formatted(i, i));
      if (i > 0) {
        write(file, caller, "def %s() -> int:".formatted(caller));
      }
      write(file, caller, (i > 0 ? "  return" : "done =") + " @call%d()".formatted(i));
      file = "call/%d.star".formatted(i);
      caller = "call" + i;
    }
    writeClosures(file, caller, closures, fault);
    Scripts script = new Scripts("");
    files.forEach((path, lines) -> script.with(path, String.join("\n", lines)));

    ScriptException error = script.error();

    assertThat(error.traceback())
        .extracting(frame -> frame.position() + " " + frame.function())
        .containsExactlyElementsOf(expected);
    assertThat(expected.get(expected.size() - 1)).startsWith(error.position() + " ");
    assertThat(error.report()).contains(fault.replace("@", ""));
  }

  private void writeClosures(String file, String outermost, int depth, String fault) {
    write(file, "", "Point, Side = record(x = int), enum('left')");
    write(file, "", "def typed(n: int): pass");
    write(file, "", "def %s():".formatted(outermost));
    for (int i = 1; i <= depth; i++) {
      write(
          file, "", " ".repeat(i) + "def inner%d()%s:".formatted(i, i % 2 == 0 ? " -> None" : ""));
    }
    int outerFrames = expected.size();
    write(file, "inner" + depth, " ".repeat(depth + 1) + fault);
    for (int i = depth; i >= 1; i--) {
      write(file, "lambda", " ".repeat(i) + "later = lambda: @inner%d()".formatted(i));
      write(file, i == 1 ? outermost : "inner" + (i - 1), " ".repeat(i) + "@later()");
    }
    Collections.reverse(expected.subList(outerFrames, expected.size()));
  }

  private void write(String file, String function, String line) {
    List<String> lines = files.computeIfAbsent(file, unused -> new ArrayList<>());
    lines.add(line.replace("@", ""));
    if (line.contains("@")) {
      expected.add("%s:%d:%d %s".formatted(file, lines.size(), line.indexOf('@') + 1, function));
    }
  }
}
