package dev.starlane.flow.command;

import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseStatus;
import java.util.stream.Stream;

/**
 * A command that would work, offered at the end of a refusal. The status spells it for kubectl. A
 * client that wants its own spelling finds it among those that are {@link #possibleAfter possible}.
 */
public record Suggestion(CommandKind kind, String value) {
  public static final Suggestion RETRY_LATEST = new Suggestion(CommandKind.RETRY, "latest");
  public static final Suggestion FORCE = new Suggestion(CommandKind.FORCE, "now");

  public static Suggestion retry(int release) {
    return of(CommandKind.RETRY, release);
  }

  /** The command, for a whole release. */
  public static Suggestion of(CommandKind kind, int release) {
    return new Suggestion(kind, "" + release);
  }

  /** Aborts the work of a gate, or whatever else the path names. */
  public static Suggestion abort(GatePath path) {
    return new Suggestion(CommandKind.ABORT, path.gate(1).toString());
  }

  /** Shows the form of the value. */
  public static Suggestion set(int release) {
    return new Suggestion(CommandKind.SET, release + "/NAME=VALUE");
  }

  /** All that the refusal of a command can offer, when its Release has this status. */
  public static Stream<Suggestion> possibleAfter(
      CommandKind refused, String value, ReleaseStatus status) {
    return Stream.of(
            Stream.of(RETRY_LATEST, FORCE, set(status.number()), new Suggestion(refused, value)),
            GatePath.tryParse(value).stream().map(Suggestion::abort),
            status.history().stream()
                .map(ReleaseRecord::number)
                .flatMap(number -> Stream.of(retry(number), of(refused, number))),
            status.gates().stream().map(gate -> new Suggestion(refused, gate.path())))
        .flatMap(suggestions -> suggestions);
  }
}
