package dev.starlane.plan;

import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as authors write them: {@code 90s}, {@code 5m}, {@code 1h30m}, {@code 2d}. */
public final class Durations {

  private static final Pattern PART =
      Pattern.compile("\\G([0-9]{1,12}(?:\\.[0-9]{1,9})?)(ms|s|m|h|d)");

  private Durations() {}

  /** Throws {@link IllegalArgumentException} with a message for the author. */
  public static Duration parse(String text) {
    Matcher part = PART.matcher(text);
    double millis = 0;
    int end = 0;
    while (part.find()) {
      millis += Double.parseDouble(part.group(1)) * unit(part.group(2)).toMillis();
      end = part.end();
    }
    if (end == 0 || end < text.length()) {
      throw new IllegalArgumentException(
          "\"%s\" is not a duration; write one like \"90s\", \"5m\", \"1h30m\" or \"2d\""
              .formatted(text));
    }
    if (millis > Limits.LONGEST_DURATION.toMillis()) {
      throw new IllegalArgumentException(
          "\"%s\" is longer than the limit of %d days"
              .formatted(text, Limits.LONGEST_DURATION.toDays()));
    }
    return Duration.ofMillis(Math.round(millis));
  }

  /** The shortest text that {@link #parse} reads as this duration. */
  public static String format(Duration duration) {
    StringBuilder text = new StringBuilder();
    long millis = duration.toMillis();
    for (String name : List.of("d", "h", "m", "s", "ms")) {
      long size = unit(name).toMillis();
      if (millis >= size) {
        text.append(millis / size).append(name);
        millis %= size;
      }
    }
    return text.isEmpty() ? "0s" : text.toString();
  }

  private static Duration unit(String name) {
    return switch (name) {
      case "ms" -> Duration.ofMillis(1);
      case "s" -> Duration.ofSeconds(1);
      case "m" -> Duration.ofMinutes(1);
      case "h" -> Duration.ofHours(1);
      default -> Duration.ofDays(1);
    };
  }
}
