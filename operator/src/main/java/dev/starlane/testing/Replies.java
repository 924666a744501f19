package dev.starlane.testing;

import com.google.common.collect.ImmutableMap;
import dev.starlane.plan.Json;
import dev.starlane.sdk.Embedding;
import dev.starlane.sdk.host.ShellResult;
import dev.starlane.sdk.modules.http.HttpReply;
import dev.starlane.sdk.modules.kube.KubeCall;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkInt;

/** Turns what a test wrote as an answer into what the effect returns. */
final class Replies {
  private static final Map<Integer, String> REASONS =
      Map.ofEntries(
          Map.entry(200, " OK"),
          Map.entry(201, " Created"),
          Map.entry(202, " Accepted"),
          Map.entry(204, " No Content"),
          Map.entry(400, " Bad Request"),
          Map.entry(401, " Unauthorized"),
          Map.entry(403, " Forbidden"),
          Map.entry(404, " Not Found"),
          Map.entry(409, " Conflict"),
          Map.entry(429, " Too Many Requests"),
          Map.entry(500, " Internal Server Error"),
          Map.entry(502, " Bad Gateway"),
          Map.entry(503, " Service Unavailable"),
          Map.entry(504, " Gateway Timeout"));

  private Replies() {}

  static ShellResult shell(Object answer) throws EvalException {
    Map<String, Object> fields = fields(answer, List.of("stdout", "exit_code", "stderr"));
    String stdout = text(fields, "stdout");
    String stderr = text(fields, "stderr");
    return new ShellResult(stdout, stderr, stdout + stderr, number(fields, "exit_code", 0));
  }

  static HttpReply http(Object answer) throws EvalException {
    Map<String, Object> fields = fields(answer, List.of("body", "status_code", "headers"));
    Map<String, List<String>> headers = new LinkedHashMap<>();
    for (Map.Entry<String, Object> header :
        Dict.cast(
                fields.getOrDefault("headers", Dict.empty()), String.class, Object.class, "headers")
            .entrySet()) {
      headers.put(
          header.getKey(),
          header.getValue() instanceof String one
              ? List.of(one)
              : Sequence.cast(header.getValue(), String.class, "a header"));
    }
    int status = number(fields, "status_code", 200);
    Object body = fields.getOrDefault("body", "");
    return new HttpReply(
        status,
        status + REASONS.getOrDefault(status, ""),
        headers,
        body instanceof String text ? text : Json.write(Embedding.json("body", body)));
  }

  static Optional<String> kube(KubeCall call, Object answer) throws EvalException {
    if (call.verb() == KubeCall.Verb.LIST) {
      if (answer != Starlark.NONE && !(answer instanceof Sequence)) {
        throw wrong("a list of objects", answer);
      }
      return Optional.of(
          Json.write(
              Map.of(
                  "items",
                  answer == Starlark.NONE ? List.of() : Embedding.json("the answer", answer))));
    }
    if (answer instanceof Dict) {
      return Optional.of(Json.write(Embedding.json("the answer", answer)));
    }
    if (call.verb() == KubeCall.Verb.DELETE && answer instanceof Boolean existed) {
      return existed ? Optional.of(Json.EMPTY_OBJECT) : Optional.empty();
    }
    if (answer != Starlark.NONE) {
      throw wrong("an object as a dict, or None", answer);
    }
    return switch (call.verb()) {
      case GET -> Optional.empty();
      case APPLY -> Optional.of(call.content());
      default ->
          Optional.of(
              Json.write(
                  ImmutableMap.of(
                      "apiVersion",
                      call.apiVersion(),
                      "kind",
                      call.kind(),
                      "metadata",
                      Map.of("name", call.name()))));
    };
  }

  /** A string stands for the first of the names, and an int for the second. */
  private static Map<String, Object> fields(Object answer, List<String> names)
      throws EvalException {
    if (answer == Starlark.NONE) {
      return Map.of();
    }
    if (answer instanceof String || answer instanceof StarlarkInt) {
      return Map.of(names.get(answer instanceof String ? 0 : 1), answer);
    }
    if (!(answer instanceof Dict)) {
      throw wrong("a string, an int or a dict", answer);
    }
    Map<String, Object> fields = Dict.cast(answer, String.class, Object.class, "the answer");
    for (String key : fields.keySet()) {
      if (!names.contains(key)) {
        throw Starlark.errorf(
            "an answer has no key \"%s\"; it takes %s", key, String.join(", ", names));
      }
    }
    return fields;
  }

  private static String text(Map<String, Object> fields, String name) throws EvalException {
    if (fields.getOrDefault(name, "") instanceof String text) {
      return text;
    }
    throw Starlark.errorf("%s must be a string", name);
  }

  private static int number(Map<String, Object> fields, String name, int fallback)
      throws EvalException {
    return Starlark.toInt(fields.getOrDefault(name, StarlarkInt.of(fallback)), name);
  }

  private static EvalException wrong(String wanted, Object answer) {
    return Starlark.errorf(
        "the answer must be %s, not a value of type %s", wanted, Starlark.type(answer));
  }
}
