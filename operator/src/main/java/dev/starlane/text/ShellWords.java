package dev.starlane.text;

import java.util.regex.Pattern;

/** Makes any text one word of a POSIX shell command. */
public final class ShellWords {
  private static final Pattern PLAIN = Pattern.compile("[\\w./=:,@+-]+");

  private ShellWords() {}

  /** For a script. */
  public static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  /** For an argument of a command that a person reads, and then pastes. */
  public static String quoteIfNeeded(String text) {
    return PLAIN.matcher(text).matches() ? text : quote(text);
  }
}
