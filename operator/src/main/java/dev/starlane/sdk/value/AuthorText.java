package dev.starlane.sdk.value;

import dev.starlane.lang.value.ValueText;

/** Authors' text in messages. What ends in a resource's status must be short. */
public final class AuthorText {
  private static final int MOST_QUOTED = 200;
  private static final int MOST_IN_LINE = 1_000;
  private static final int MOST_IN_REPORT = 8_000;

  private AuthorText() {}

  public static String quote(String text) {
    return ValueText.repr(clip(text, MOST_QUOTED));
  }

  public static String show(Object value) {
    return clip(ValueText.repr(value), MOST_QUOTED);
  }

  public static String line(String text) {
    return clip(text, MOST_IN_LINE);
  }

  /** Each line is cut first, so that one long line does not push out those after it. */
  public static String report(String text) {
    return clip(
        String.join("\n", text.lines().limit(MOST_IN_REPORT).map(AuthorText::line).toList()),
        MOST_IN_REPORT);
  }

  static String clip(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    int end = Character.isHighSurrogate(text.charAt(most - 1)) ? most - 1 : most;
    return text.substring(0, end) + "...";
  }
}
