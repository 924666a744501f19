package dev.starlane.client;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.starlane.api.CommandRecord;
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
   * An answer's message in two parts, for a client that spells commands its own way.
   *
   * @param lead all that comes before the command
   */
  public record Cure(String lead, Suggestion suggestion) {
    /** Finds the command that the operator offered. */
    public static Optional<Cure> in(CommandRecord record, CommandTarget release) {
      return in(record.message(), release);
    }

    static Optional<Cure> in(String message, CommandTarget release) {
      return release
          .offerIn(message)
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
