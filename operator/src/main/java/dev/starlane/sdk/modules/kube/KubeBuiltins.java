package dev.starlane.sdk.modules.kube;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.plan.Json;
import dev.starlane.sdk.host.EffectFailures;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.ModuleContext;
import dev.starlane.sdk.value.AuthorText;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.sdk.value.JsonWriter;
import dev.starlane.text.KubernetesNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.ParamType;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.Dict;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Mutability;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkList;

/** The functions of the {@code kube} module. */
final class KubeBuiltins {
  private static final String API_VERSION = "Like `v1` or `apps/v1`.";
  private static final String KIND = "Like `ConfigMap`.";
  private static final String NAME = "The object's name.";
  private static final String NAMESPACE = "The step's own when empty.";

  private final ModuleContext context;
  private final KubeModule module;

  KubeBuiltins(ModuleContext context, KubeModule module) {
    this.context = context;
    this.module = module;
  }

  @StarlarkMethod(
      name = "apply",
      doc =
          "Creates or updates objects, in order, by server-side apply. Returns them as stored: a dict for a dict, otherwise a list.",
      parameters = {
        @Param(
            name = "manifest",
            named = true,
            allowedTypes = {
              @ParamType(type = Dict.class),
              @ParamType(type = Sequence.class),
              @ParamType(type = String.class)
            },
            doc = "An object, YAML text of any number of them, or a list of either."),
        @Param(
            name = "namespace",
            named = true,
            defaultValue = "\"\"",
            doc = "For objects that name none. " + NAMESPACE),
      })
  public Object apply(Object manifest, String namespace) throws EvalException {
    Host host = host("apply");
    // Every object is checked before the first is sent, so a slip applies nothing.
    List<KubeCall> calls = new ArrayList<>();
    for (Object item : manifest instanceof Sequence<?> items ? items : List.of(manifest)) {
      for (JsonNode document :
          item instanceof String yaml
              ? Manifests.parse(yaml)
              : List.of(JsonWriter.tree("manifest", item))) {
        boolean list = document.path("kind").asText().equals("List");
        for (JsonNode object : list ? document.path("items") : List.of(document)) {
          calls.add(applying(object, calls.size() + 1, namespace));
        }
      }
    }
    List<Object> stored = new ArrayList<>();
    for (KubeCall call : calls) {
      stored.add(value(send(host, "apply", call)));
    }
    return manifest instanceof Dict && stored.size() == 1
        ? stored.get(0)
        : StarlarkList.copyOf(Mutability.create("step"), stored);
  }

  @StarlarkMethod(
      name = "get",
      doc = "An object as a dict, or `None` when there is none. Without a name, a list of objects.",
      parameters = {
        @Param(name = "api_version", named = true, doc = API_VERSION),
        @Param(name = "kind", named = true, doc = KIND),
        @Param(
            name = "name",
            named = true,
            defaultValue = "None",
            allowedTypes = {@ParamType(type = String.class), @ParamType(type = NoneType.class)},
            doc = NAME),
        @Param(name = "namespace", named = true, defaultValue = "\"\"", doc = NAMESPACE),
        @Param(
            name = "selector",
            named = true,
            defaultValue = "\"\"",
            doc = "Narrows a list by labels, like `app=shop,track!=canary`."),
      })
  public Object get(String apiVersion, String kind, Object name, String namespace, String selector)
      throws EvalException {
    Host host = host("get");
    if (name instanceof String one) {
      if (!selector.isEmpty()) {
        throw Starlark.errorf("kube.get() takes a name or a selector, not both");
      }
      return value(
          send(host, "get", call(KubeCall.Verb.GET, apiVersion, kind, namespace, one, "")));
    }
    Object list =
        value(
            send(host, "get", call(KubeCall.Verb.LIST, apiVersion, kind, namespace, "", selector)));
    return list instanceof Dict<?, ?> fields && fields.get("items") instanceof Sequence<?> items
        ? items
        : StarlarkList.empty();
  }

  @StarlarkMethod(
      name = "patch",
      doc = "Changes part of an object that exists, and returns the object.",
      parameters = {
        @Param(name = "api_version", named = true, doc = API_VERSION),
        @Param(name = "kind", named = true, doc = KIND),
        @Param(name = "name", named = true, doc = NAME),
        @Param(
            name = "patch",
            named = true,
            allowedTypes = {
              @ParamType(type = Dict.class),
              @ParamType(type = Sequence.class),
              @ParamType(type = String.class)
            },
            doc = "A dict is a merge patch, and a list is a JSON patch. Text is either, as YAML."),
        @Param(name = "namespace", named = true, defaultValue = "\"\"", doc = NAMESPACE),
        @Param(
            name = "strategic",
            named = true,
            defaultValue = "False",
            doc =
                "Merges lists, such as containers, by name. For built-in kinds on a real cluster."),
      })
  public Object patch(
      String apiVersion,
      String kind,
      String name,
      Object patch,
      String namespace,
      boolean strategic)
      throws EvalException {
    Host host = host("patch");
    List<JsonNode> documents =
        patch instanceof String yaml
            ? Manifests.parse(yaml)
            : List.of(JsonWriter.tree("patch", patch));
    if (documents.size() != 1 || !documents.get(0).isContainerNode()) {
      throw Starlark.errorf("patch must be one dict or one list");
    }
    KubeCall.Verb merge = strategic ? KubeCall.Verb.STRATEGIC_PATCH : KubeCall.Verb.MERGE_PATCH;
    KubeCall.Verb verb = documents.get(0).isArray() ? KubeCall.Verb.JSON_PATCH : merge;
    return value(
        send(
            host,
            "patch",
            call(verb, apiVersion, kind, namespace, name, Json.write(documents.get(0)))));
  }

  @StarlarkMethod(
      name = "delete",
      doc = "Deletes an object and what it owns, without waiting. Returns whether there was one.",
      parameters = {
        @Param(name = "api_version", named = true, doc = API_VERSION),
        @Param(name = "kind", named = true, doc = KIND),
        @Param(name = "name", named = true, doc = NAME),
        @Param(name = "namespace", named = true, defaultValue = "\"\"", doc = NAMESPACE),
      })
  public boolean delete(String apiVersion, String kind, String name, String namespace)
      throws EvalException {
    return send(
            host("delete"),
            "delete",
            call(KubeCall.Verb.DELETE, apiVersion, kind, namespace, name, ""))
        .isPresent();
  }

  private Host host(String builtin) throws EvalException {
    return context.host("kube." + builtin);
  }

  private static KubeCall applying(JsonNode object, int number, String namespace)
      throws EvalException {
    for (String field : List.of("apiVersion", "kind", "metadata.name")) {
      if (!object.at("/" + field.replace('.', '/')).isTextual()) {
        throw Starlark.errorf("object %d of the manifest has no %s", number, field);
      }
    }
    String name = object.at("/metadata/name").asText();
    String own = object.at("/metadata/namespace").asText("");
    if (!own.isEmpty() && !namespace.isEmpty() && !own.equals(namespace)) {
      throw Starlark.errorf(
          "%s names the namespace %s, but kube.apply() was given %s",
          AuthorText.quote(name), AuthorText.quote(own), AuthorText.quote(namespace));
    }
    // What kube.get() returned can be applied again, and the server refuses this field.
    ((ObjectNode) object.path("metadata")).remove("managedFields");
    return call(
        KubeCall.Verb.APPLY,
        object.path("apiVersion").asText(),
        object.path("kind").asText(),
        own.isEmpty() ? namespace : own,
        name,
        Json.write(object));
  }

  /** Each part goes into a path, where an empty name would mean every object of the kind. */
  private static KubeCall call(
      KubeCall.Verb verb,
      String apiVersion,
      String kind,
      String namespace,
      String name,
      String content)
      throws EvalException {
    if (!apiVersion.matches("([a-z0-9][a-z0-9.-]*/)?v[a-z0-9]+")) {
      throw Starlark.errorf(
          "%s is not an API version; write one like \"v1\" or \"apps/v1\"",
          AuthorText.quote(apiVersion));
    }
    if (!namespace.isEmpty() && !KubernetesNames.isDnsLabel(namespace)) {
      throw Starlark.errorf("%s cannot name a namespace", AuthorText.quote(namespace));
    }
    if (verb != KubeCall.Verb.LIST && (name.matches("\\.{0,2}") || name.contains("/"))) {
      throw Starlark.errorf("%s cannot name an object", AuthorText.quote(name));
    }
    return new KubeCall(verb, apiVersion, kind, namespace, name, content);
  }

  private Optional<String> send(Host host, String builtin, KubeCall call) throws EvalException {
    String subject =
        call.name().isEmpty() ? call.kind() : call.kind() + " " + AuthorText.quote(call.name());
    return EffectFailures.attempt(
        "kube.%s() of %s".formatted(builtin, subject), () -> host.effect(module).send(call));
  }

  private static Object value(Optional<String> json) {
    return json.<Object>map(JsonValues::mutable).orElse(Starlark.NONE);
  }
}
