package dev.starlane.flow.command;

import dev.starlane.api.CleanupState;

/**
 * A command that would work, offered at the end of a refusal. The status spells it for kubectl, and
 * a client that wants its own spelling reads it back with {@link CommandTarget#offerIn}.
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

  public static Suggestion recall(int release) {
    return of(CommandKind.RECALL, release);
  }

  /** The command that runs a clean-up of the release, which is owed or has failed. */
  public static Suggestion cleanup(CleanupState state, int release) {
    return of(state == CleanupState.FAILED ? CommandKind.RETRY : CommandKind.ABORT, release);
  }
}
