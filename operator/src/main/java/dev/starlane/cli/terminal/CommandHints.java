package dev.starlane.cli.terminal;

import dev.starlane.text.ShellWords;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Commands to suggest, ready for a shell.
 *
 * @param flags the words that take a command to the cluster in use
 */
public record CommandHints(List<String> flags) {
  private static final Pattern ANNOTATE =
      Pattern.compile(
          "kubectl annotate -n \\S+ slr (\\S+) --overwrite (?:starlane\\.dev/(\\w+)=([\\w./=:,@+-]*[\\w/=@+-])|'starlane\\.dev/(\\w+)=((?:[^']++|'\\\\'')*+)')");

  public String command(String... words) {
    return Stream.concat(Stream.of(words), flags.stream())
        .map(ShellWords::quoteIfNeeded)
        .collect(Collectors.joining(" ", "starlane ", ""));
  }

  /** The operator suggests kubectl, which cannot reach a state folder. */
  public String reworded(String message) {
    return ANNOTATE
        .matcher(message)
        .replaceAll(
            found -> {
              boolean plain = found.group(2) != null;
              String verb = found.group(plain ? 2 : 4);
              String value = plain ? found.group(3) : found.group(5).replace("'\\''", "'");
              return Matcher.quoteReplacement(
                  verb.equals("force")
                      ? command(verb, found.group(1))
                      : command(verb, found.group(1), value));
            });
  }
}
