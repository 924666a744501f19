package dev.starlane.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.io.IOException;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class LoggingTest {
  @Test
  void anEntryIsOneLineOfJsonWithItsCauseAndNoStackTrace() {
    LoggingEvent event =
        new LoggingEvent(
            "",
            new LoggerContext().getLogger("dev.starlane.Some"),
            Level.WARN,
            "said {}",
            new IOException("refused"),
            new Object[] {"\"a\"\nb"});
    event.setInstant(Instant.parse("2030-01-01T00:00:00.123456Z"));

    assertThat(Logging.asJson(event))
        .isEqualTo(
            "{\"time\":\"2030-01-01T00:00:00.123Z\",\"level\":\"WARN\",\"logger\":\"dev.starlane.Some\","
                + "\"message\":\"said \\\"a\\\"\\nb: refused\"}");
  }
}
