package dev.starlane.cli.terminal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import dev.starlane.plan.Json;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Fits the log to the command, and keeps stack traces out of it. Setting {@code STARLANE_LOG} to a
 * level leaves it as {@code logback.xml} has it.
 */
public final class Logging {
  private static final boolean AS_CONFIGURED = System.getenv("STARLANE_LOG") != null;

  private Logging() {}

  /** One dated line for each entry. */
  public static void forOperator(Consumer<String> lines) {
    redirect(
        Level.INFO,
        Level.WARN,
        event ->
            lines.accept(
                "%s %-5s %s"
                    .formatted(
                        event.getInstant().truncatedTo(ChronoUnit.MILLIS),
                        event.getLevel(),
                        Printable.line(textOf(event)))));
  }

  /** One line of JSON for each entry. Here {@code STARLANE_LOG} sets only the level. */
  public static void forCollector(Consumer<String> lines) {
    install(
        Level.toLevel(System.getenv("STARLANE_LOG"), Level.INFO),
        Level.WARN,
        event -> lines.accept(asJson(event)));
  }

  static String asJson(ILoggingEvent event) {
    return Json.write(
        Json.object()
            .put("time", event.getInstant().truncatedTo(ChronoUnit.MILLIS).toString())
            .put("level", event.getLevel().toString())
            .put("logger", event.getLoggerName())
            .put("message", textOf(event)));
  }

  /** Starlane's warnings and its libraries' errors, without repeats. */
  public static void forPerson(Consumer<String> warnings) {
    AtomicReference<String> last = new AtomicReference<>("");
    redirect(
        Level.WARN,
        Level.ERROR,
        event -> {
          String text = textOf(event);
          if (!text.equals(last.getAndSet(text))) {
            warnings.accept(text);
          }
        });
  }

  /**
   * Closing breaks connections and interrupts threads, which is no news to whoever asked for it.
   */
  public static void silence() {
    redirect(Level.OFF, Level.OFF, event -> {});
  }

  /** For a process with nothing to log, before its first logger: Logback is slow to start. */
  public static void leaveUnloaded() {
    if (!AS_CONFIGURED) {
      System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
      System.setProperty("slf4j.internal.verbosity", "WARN");
    }
  }

  private static String textOf(ILoggingEvent event) {
    return event.getThrowableProxy() instanceof ThrowableProxy thrown
        ? event.getFormattedMessage() + ": " + ErrorMessages.describe(thrown.getThrowable())
        : event.getFormattedMessage();
  }

  private static void redirect(Level own, Level libraries, Consumer<ILoggingEvent> events) {
    if (!AS_CONFIGURED) {
      install(own, libraries, events);
    }
  }

  private static void install(Level own, Level libraries, Consumer<ILoggingEvent> events) {
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            events.accept(event);
          }
        };
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    appender.setContext(root.getLoggerContext());
    appender.start();
    root.detachAndStopAllAppenders();
    root.addAppender(appender);
    root.setLevel(libraries);
    root.getLoggerContext().getLogger("dev.starlane").setLevel(own);
  }
}
