package dev.starlane.text;

import java.util.Optional;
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

  /** The text of a word that {@link #quoteIfNeeded} gave. Empty for anything else. */
  public static Optional<String> unquote(String word) {
    String text =
        word.length() > 1 && word.startsWith("'")
            ? word.substring(1, word.length() - 1).replace("'\\''", "'")
            : word;
    return Optional.of(text).filter(it -> quoteIfNeeded(it).equals(word));
  }
}
