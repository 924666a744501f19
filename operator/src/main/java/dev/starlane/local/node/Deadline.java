package dev.starlane.local.node;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.Optional;

/** A moment that an object gives as a time and a number of seconds. It may give none. */
record Deadline(Optional<Instant> at) {
  static Deadline of(JsonNode from, JsonNode seconds) {
    return new Deadline(
        from.isTextual() && seconds.canConvertToInt()
            ? Optional.of(Instant.parse(from.asText()).plusSeconds(seconds.asInt()))
            : Optional.empty());
  }

  boolean passed() {
    return at.filter(moment -> !moment.isAfter(Instant.now())).isPresent();
  }
}
