package dev.starlane.web;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.starlane.client.RequestException;
import dev.starlane.text.ReleaseNumbers;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The fields of a request, from its query or its form. */
record Query(Map<String, String> fields) {
  static Query parse(@Nullable String encoded) {
    Map<String, String> fields = new HashMap<>();
    for (String field : Splitter.on('&').omitEmptyStrings().split(Strings.nullToEmpty(encoded))) {
      List<String> parts = Splitter.on('=').limit(2).splitToList(field);
      try {
        fields.put(
            parts.get(0),
            parts.size() == 1
                ? ""
                : java.net.URLDecoder.decode(parts.get(1), StandardCharsets.UTF_8));
      } catch (IllegalArgumentException e) {
        throw new RequestException("the field \"" + parts.get(0) + "\" is not URL-encoded");
      }
    }
    return new Query(fields);
  }

  Optional<String> optional(String name) {
    return Optional.ofNullable(fields.get(name)).filter(value -> !value.isEmpty());
  }

  String text(String name) {
    return optional(name)
        .orElseThrow(() -> new RequestException("the field \"" + name + "\" is missing"));
  }

  int number(String name) {
    return ReleaseNumbers.parse(text(name))
        .orElseThrow(
            () ->
                new RequestException(
                    "the field \"" + name + "\" takes a release's number, from 1"));
  }
}
