package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.slf4j.LoggerFactory;

/** What a command left: its exit code, its standard output and its standard error. */
public record Ended(int code, String out, String err) {
  /** Runs a command in this process. */
  public static Ended of(List<String> arguments) {
    // As in Main.main, so that a pipe is not taken for a terminal.
    System.setProperty("jdk.console", "java.base");
    // While a scenario's thread sets SLF4J up, under this lock, all others get a stand-in for
    // Logback.
    synchronized (LoggerFactory.class) {
      LoggerFactory.getILoggerFactory();
    }
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Main.execute(
            new PrintWriter(out, true),
            new PrintWriter(err, true),
            arguments.toArray(String[]::new));
    return new Ended(code, out.toString(), err.toString());
  }

  public Ended expect(int wanted) {
    assertThat(code).as("%s%s", out, err).isEqualTo(wanted);
    assertThat(out + err).doesNotContain("\033", "Exception", "\tat ");
    return this;
  }
}
