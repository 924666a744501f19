package dev.starlane.text;

import java.util.Optional;
import java.util.regex.Pattern;

/** A release's number as people type it: from 1, with no sign and no leading zero. */
public final class ReleaseNumbers {
  /** Nine digits always fit an {@code int}. */
  private static final Pattern NUMBER = Pattern.compile("[1-9][0-9]{0,8}");

  private ReleaseNumbers() {}

  /** Empty when the text is no such number. */
  public static Optional<Integer> parse(String text) {
    return NUMBER.matcher(text).matches() ? Optional.of(Integer.parseInt(text)) : Optional.empty();
  }
}
