package dev.starlane.sdk.modules.kube;

import com.google.common.collect.ImmutableMap;
import dev.starlane.plan.Json;
import dev.starlane.sdk.host.ScriptedAnswers;
import dev.starlane.sdk.host.ScriptedReplies;
import dev.starlane.sdk.host.ScriptedRules;
import dev.starlane.sdk.value.JsonWriter;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkThread;
import net.starlark.java.eval.StarlarkValue;

/** Answers calls as a test has scripted them with {@code t.kube}. */
record FakeKube(ScriptedAnswers answers) implements Kube {
  /** What the module adds to a test's {@code t}. */
  record TestMethods(ScriptedRules rules) {
    @StarlarkMethod(
        name = "kube",
        doc = "Scripts the calls of `kube` that match.",
        parameters = {
          @Param(name = "pattern", doc = "`VERB KIND [NAMESPACE/]NAME`, in which `*` is any text.")
        },
        extraPositionals =
            @Param(
                name = "answers",
                doc = ScriptedRules.ANSWERS + "Each is what the built-in returns."),
        useStarlarkThread = true)
    public StarlarkValue kube(String pattern, Sequence<?> answers, StarlarkThread thread) {
      return rules.add("kube", pattern, answers, thread);
    }
  }

  @Override
  public Optional<String> send(KubeCall call) throws IOException {
    String verb = call.verb().name().toLowerCase(Locale.ROOT).replaceFirst(".*_", "");
    boolean list = call.verb() == KubeCall.Verb.LIST;
    String place = call.namespace().isEmpty() ? call.name() : call.namespace() + "/" + call.name();
    return answers.answer(
        "kube",
        (verb + " " + call.kind() + " " + place).strip(),
        ImmutableMap.of(
            "verb",
            verb,
            "api_version",
            call.apiVersion(),
            "kind",
            call.kind(),
            "namespace",
            call.namespace(),
            "name",
            call.name(),
            "selector",
            list ? call.content() : "",
            "body",
            Json.tree(list || call.content().isEmpty() ? "null" : call.content())),
        answer -> reply(call, answer));
  }

  private static Optional<String> reply(KubeCall call, Object answer) throws EvalException {
    if (call.verb() == KubeCall.Verb.LIST) {
      if (answer != Starlark.NONE && !(answer instanceof Sequence)) {
        throw ScriptedReplies.wrong("a list of objects", answer);
      }
      return Optional.of(
          Json.write(
              Map.of(
                  "items",
                  answer == Starlark.NONE ? List.of() : JsonWriter.tree("the answer", answer))));
    }
    if (answer instanceof Dict) {
      return Optional.of(Json.write(JsonWriter.tree("the answer", answer)));
    }
    if (call.verb() == KubeCall.Verb.DELETE && answer instanceof Boolean existed) {
      return existed ? Optional.of(Json.EMPTY_OBJECT) : Optional.empty();
    }
    if (answer != Starlark.NONE) {
      throw ScriptedReplies.wrong("an object as a dict, or None", answer);
    }
    return switch (call.verb()) {
      case GET -> Optional.empty();
      case APPLY -> Optional.of(call.content());
      case LIST, MERGE_PATCH, JSON_PATCH, STRATEGIC_PATCH, DELETE ->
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
}
