package dev.starlane.flow.status;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Authors' text, made to fit a status. */
public final class StatusMessages {

  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");
  private static final int NAMES_SHOWN = 3;

  private StatusMessages() {}

  public static String clip(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    int end = Math.max(0, most - 1);
    if (end > 0 && Character.isHighSurrogate(text.charAt(end - 1))) {
      end--;
    }
    return end == 0 ? "" : text.substring(0, end) + "…";
  }

  /** Keeps both ends: a traceback begins with the place and ends with a command's last lines. */
  public static String clipMiddle(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    int start = text.length() - most / 2;
    if (start < text.length() && Character.isLowSurrogate(text.charAt(start))) {
      start++;
    }
    return clip(text, most / 2) + text.substring(start);
  }

  /** One line for a printer column. */
  public static String summary(String message) {
    int end = message.indexOf('\n');
    return oneLine(clip(end < 0 ? message : message.substring(0, end), 200));
  }

  /** On a line of its own, a person's text could pass for a command that the status offers. */
  public static String oneLine(String text) {
    return CONTROL.matcher(text).replaceAll(" ");
  }

  /** The same, followed by notes that a long message must not crowd out. */
  public static String summary(String message, List<String> notes) {
    return Stream.concat(Stream.of(message), notes.stream())
        .map(StatusMessages::summary)
        .collect(joining("; "));
  }

  /** Like {@code a, b, c and 7 more}. */
  public static String some(List<String> names) {
    if (names.size() <= NAMES_SHOWN + 1) {
      return String.join(", ", names);
    }
    return "%s and %d more"
        .formatted(String.join(", ", names.subList(0, NAMES_SHOWN)), names.size() - NAMES_SHOWN);
  }

  /** Like {@code " by ann: too risky"}, with the parts that are known. */
  public static String attribution(String by, String reason) {
    return oneLine((by.isEmpty() ? "" : " by " + by) + (reason.isEmpty() ? "" : ": " + reason));
  }
}
