package dev.starlane.flow.chain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Json;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Ref;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The runner keeps these limits too, but a pod runs users' code and is not trusted to. */
final class OutcomeLimits {

  private static final int NAME_CHARS = 1024;

  private OutcomeLimits() {}

  /** The limit that the outcome breaks, if any. */
  static Optional<String> broken(Outcome outcome) {
    return outcome.match(
        OutcomeLimits::ofDone,
        handoff -> ofNext(handoff.next(), null, 0),
        wait -> ofNext(wait.next(), wait.onAbort(), wait.delayMillis()),
        approval ->
            ofNext(
                approval.next(),
                approval.onAbort(),
                requireNonNullElse(approval.timeoutMillis(), 0L)),
        abort -> Optional.empty(),
        fail -> Optional.empty());
  }

  private static Optional<String> ofDone(Outcome.Done done) {
    if (done.tags().size() > Limits.TAGS_OF_STEP
        || done.tags().stream().anyMatch(tag -> tag.length() > Limits.TAG_CHARS)) {
      return Optional.of(
          "a step may give %d tags of %d characters"
              .formatted(Limits.TAGS_OF_STEP, Limits.TAG_CHARS));
    }
    return ofValue("outputs", done.outputs());
  }

  private static Optional<String> ofNext(
      Outcome.Next next, @Nullable FunctionRef onAbort, long millis) {
    if (millis < 0 || millis > Limits.LONGEST_DURATION.toMillis()) {
      return Optional.of("the step asked for a time that is negative or over ten years");
    }
    if (Json.write(Arrays.asList(next.function(), onAbort, next.runner())).length() > NAME_CHARS) {
      return Optional.of("the names of the next function and its file and runner are too long");
    }
    return ofValue("memo", next.memo())
        .or(() -> ofValue("inputs", next.inputs()))
        .or(() -> ofRefs(next.refs()));
  }

  private static Optional<String> ofRefs(List<Input> refs) {
    try {
      for (Input input : refs) {
        Ref.parse(requireNonNullElse(input.ref(), ""));
        Json.tree(requireNonNullElse(input.value(), "null"));
      }
    } catch (IllegalArgumentException e) {
      return Optional.of("the step's inputs: " + e.getMessage());
    }
    return ofValue("inputs", Json.write(Map.of("refs", refs)));
  }

  private static Optional<String> ofValue(String what, @Nullable String json) {
    if (json == null) {
      return Optional.empty();
    }
    int bytes = json.getBytes(UTF_8).length;
    if (bytes > Limits.VALUE_BYTES) {
      return Optional.of(
          "the step's %s: %d KiB is over the limit of %d KiB"
              .formatted(what, bytes / 1024, Limits.VALUE_BYTES / 1024));
    }
    try {
      return Json.tree(json).isObject()
          ? Optional.empty()
          : Optional.of("the step's " + what + ": not a JSON object");
    } catch (IllegalArgumentException e) {
      return Optional.of("the step's " + what + ": " + e.getMessage());
    }
  }
}
