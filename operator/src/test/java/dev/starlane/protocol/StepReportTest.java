package dev.starlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.plan.Outcome;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepReportTest {
  private static Outcome doneWith(int bytes) {
    byte[] noise = new byte[bytes * 3 / 4];
    new Random(bytes).nextBytes(noise);
    String outputs = "{\"é\":\"" + Base64.getEncoder().encodeToString(noise) + "\"}";
    return new Outcome.Done(outputs, List.of("v1"), "");
  }

  private static String log(StepReport.Wire wire) {
    return wire.frames().stream().map(frame -> frame + "\n").collect(joining());
  }

  private static Optional<Outcome> read(StepReport.Wire wire, String log) throws IOException {
    StepReport report = StepReport.parse(wire.message()).orElseThrow();
    return report.outcome() != null
        ? Optional.of(report.outcome())
        : report.findIn(new ByteArrayInputStream(log.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 900, 1000, 3 * 1024, 5 * 1024, 200 * 1024, 256 * 1024})
  void anOutcomeArrivesWholeBehindAShortMessage(int bytes) throws IOException {
    StepReport.Wire wire = StepReport.write(doneWith(bytes));

    assertThat(wire.message().getBytes(UTF_8).length).isLessThan(1024);
    assertThat(wire.frames().isEmpty()).isEqualTo(bytes <= 900);
    assertThat(read(wire, "building\n" + log(wire))).contains(doneWith(bytes));
  }

  @Test
  void printedFramesNeitherPassForTheOutcomeNorSpoilIt() throws IOException {
    StepReport.Wire real = StepReport.write(doneWith(9000));
    String other = log(StepReport.write(doneWith(8000)));
    String first = real.frames().get(0);
    String altered = first.substring(0, first.length() - 8) + "AAAAAAAA";

    assertThat(read(real, other)).isEmpty();
    assertThat(read(real, log(real).replace(first, altered))).isEmpty();
    assertThat(read(real, altered + "\n" + first + "!\n" + other + log(real) + other))
        .contains(doneWith(9000));
  }

  @Test
  void aLogThatLostAFrameHoldsNoOutcome() throws IOException {
    StepReport.Wire wire = StepReport.write(doneWith(9000));

    assertThat(read(wire, log(wire).replace(wire.frames().get(1) + "\n", ""))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "null",
        "{}",
        "done",
        "{\"outcome\":{\"kind\":\"done\"}}",
        "{\"outcome\":{\"kind\":\"wait\",\"next\":{\"annotation\":\"\",\"function\":{}}}}",
        "{\"sha256\":\"ab\",\"length\":4}"
      })
  void aMessageThatTheRunnerWouldNotWriteIsNoReport(String message) {
    assertThat(StepReport.parse(message)).isEmpty();
  }

  @Test
  void anOutcomeOverTheLimitIsRefusedBySize() {
    assertThatThrownBy(() -> StepReport.write(new Outcome.Abort("x".repeat(3 << 20))))
        .hasMessage("the step's outcome is 3072 KiB, over the limit of 2048 KiB");
  }

  @Test
  void aReaderSeesAllOfTheLogButItsFrames() throws IOException {
    String before = "é\n\n::starlane\n" + "x".repeat(100_000) + "\n";
    String log = before + log(StepReport.write(doneWith(50_000))) + "::star";
    ByteArrayOutputStream text = new ByteArrayOutputStream();

    LogFrames.copyWithoutFrames(new ByteArrayInputStream(log.getBytes(UTF_8)), text);

    assertThat(text.toString(UTF_8)).isEqualTo(before + "::star");
  }
}
