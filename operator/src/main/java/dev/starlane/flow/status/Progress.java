package dev.starlane.flow.status;

import static java.util.Comparator.naturalOrder;

import dev.starlane.api.Chain;
import dev.starlane.api.Ending;
import dev.starlane.api.Gate;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.State;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How something is going, in the terms that all four resources report. */
public record Progress(
    State state, String reason, String message, List<Gate> gates, @Nullable Instant wakeAt) {
  /** A status lists this many open gates. The rest appear as those are approved. */
  static final int MOST_GATES = 100;

  public Progress {
    gates = gates.stream().limit(MOST_GATES).toList();
  }

  public Progress(State state, String reason, String message) {
    this(state, reason, message, List.of(), null);
  }

  public static Progress of(Ending ending) {
    return new Progress(ending.state(), ending.reason(), ending.message());
  }

  public static Progress of(Chain chain) {
    List<Gate> gates = Stream.ofNullable(chain.gate()).toList();
    return new Progress(chain.state(), chain.reason(), chain.message(), gates, chain.wakeAt());
  }

  public static Progress of(PhaseStatus phase) {
    return new Progress(
        phase.state(), phase.reason(), phase.message(), phase.gates(), phase.wakeAt());
  }

  public Progress saying(String text) {
    return new Progress(state, reason, text, gates, wakeAt);
  }

  /** With the gates of all the parts, and the earliest of their wake-up times. */
  public Progress including(List<Progress> parts) {
    return new Progress(
        state,
        reason,
        message,
        parts.stream().flatMap(part -> part.gates.stream()).limit(MOST_GATES).toList(),
        parts.stream()
            .flatMap(part -> Stream.ofNullable(part.wakeAt))
            .min(naturalOrder())
            .orElse(null));
  }

  public String summary() {
    return StatusMessages.summary(message);
  }
}
