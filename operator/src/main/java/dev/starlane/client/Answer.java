package dev.starlane.client;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.starlane.api.CommandRecord;
import dev.starlane.api.ReleaseStatus;
import dev.starlane.flow.command.CommandKind;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.Suggestion;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What came of a command.
 *
 * @param environment that of the Deployment which took it; empty when the Release did
 * @param cure present when the message ends with a command that would work
 */
public record Answer(
    String command,
    String value,
    String environment,
    boolean accepted,
    String message,
    @JsonIgnore @Nullable Cure cure) {
  /**
   * A refusal's message in two parts, for a client that spells commands its own way.
   *
   * @param lead all that comes before the command
   */
  public record Cure(String lead, Suggestion suggestion) {
    /** Finds which of the suggestions that are possible for a command the operator gave. */
    public static Optional<Cure> in(
        CommandRecord record, CommandKind kind, CommandTarget release, ReleaseStatus status) {
      String message = record.message();
      return Suggestion.possibleAfter(kind, record.value(), status)
          .filter(suggestion -> message.endsWith(release.command(suggestion)))
          .findFirst()
          .map(
              suggestion ->
                  new Cure(
                      message.substring(0, message.length() - release.command(suggestion).length()),
                      suggestion));
    }
  }

  Answer(String command, String value, String environment, boolean accepted, String message) {
    this(command, value, environment, accepted, message, null);
  }
}
