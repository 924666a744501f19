package dev.starlane.text;

import java.util.regex.Pattern;

/** The names that authors give to phases, work and environments, which go into paths and refs. */
public final class AuthorNames {
  public static final String RULE = "a name is not empty, and has no \"/\", \"#\", \"@\" or \",\"";

  private static final Pattern NAME = Pattern.compile("[^/#@,]+");

  private AuthorNames() {}

  public static boolean isValid(String text) {
    return NAME.matcher(text).matches();
  }
}
