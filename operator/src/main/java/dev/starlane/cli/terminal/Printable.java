package dev.starlane.cli.terminal;

import java.util.regex.Pattern;

/** Keeps what packages and commands wrote from steering the terminal. */
public final class Printable {
  private static final Pattern ESCAPE_SEQUENCE =
      Pattern.compile("\\e\\[[0-?]*[ -/]*[@-~]|\\e\\][^\\a\\e\\n]*(?:\\a|\\e\\\\)");
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\t\\n]]");

  private Printable() {}

  public static String text(String text) {
    String lines = text.replace("\r\n", "\n").replace('\r', '\n');
    return CONTROL.matcher(ESCAPE_SEQUENCE.matcher(lines).replaceAll("")).replaceAll("\uFFFD");
  }

  public static String line(String text) {
    return text(text).replace('\n', ' ');
  }
}
