package dev.starlane.local.apiserver;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.starlane.api.Keys;
import dev.starlane.plan.Json;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The kinds that the embedded cluster stores: the common ones, Starlane's, and any with a CRD. */
final class Discovery {
  private static final Pattern PATH = Pattern.compile("/api/(v1)|/apis/([^/?]+/[^/?]+)");
  private static final String DEFINITIONS = "customresourcedefinitions.apiextensions.k8s.io";
  private static final Map<String, String> KINDS =
      Map.ofEntries(
          Map.entry(
              "v1",
              "ConfigMap Event LimitRange Namespace PersistentVolume PersistentVolumeClaim Pod ResourceQuota Secret Service ServiceAccount"),
          Map.entry("apps/v1", "DaemonSet Deployment ReplicaSet StatefulSet"),
          Map.entry("batch/v1", "CronJob Job"),
          Map.entry("autoscaling/v2", "HorizontalPodAutoscaler"),
          Map.entry("policy/v1", "PodDisruptionBudget"),
          Map.entry("networking.k8s.io/v1", "Ingress IngressClass NetworkPolicy"),
          Map.entry(
              "rbac.authorization.k8s.io/v1", "ClusterRole ClusterRoleBinding Role RoleBinding"),
          Map.entry("storage.k8s.io/v1", "StorageClass"),
          Map.entry("coordination.k8s.io/v1", "Lease"),
          Map.entry("apiextensions.k8s.io/v1", "CustomResourceDefinition"),
          Map.entry(Keys.GROUP + "/" + Keys.VERSION, "Release Phase Deployment Environment"));
  private static final Set<String> CLUSTER_WIDE =
      Set.of(
          "Namespace",
          "PersistentVolume",
          "IngressClass",
          "ClusterRole",
          "ClusterRoleBinding",
          "StorageClass",
          "CustomResourceDefinition");

  private Discovery() {}

  /** Empty when the path asks for something other than the kinds of a group's version. */
  static Optional<ObjectNode> at(String path, ObjectStore store) {
    Matcher asked = PATH.matcher(path);
    if (!asked.matches()) {
      return Optional.empty();
    }
    String groupVersion = requireNonNullElse(asked.group(1), asked.group(2));
    ObjectNode list = Json.object().put("apiVersion", "v1").put("kind", "APIResourceList");
    ArrayNode resources = list.put("groupVersion", groupVersion).putArray("resources");
    for (String kind :
        Splitter.on(' ').omitEmptyStrings().split(KINDS.getOrDefault(groupVersion, ""))) {
      String plural = io.fabric8.kubernetes.api.Pluralize.toPlural(kind.toLowerCase(Locale.ROOT));
      add(resources, plural, kind, !CLUSTER_WIDE.contains(kind));
    }
    for (StoredObject definition : store.list(Selector.of(Address.all(DEFINITIONS))).objects()) {
      JsonNode spec = definition.json().path("spec");
      for (JsonNode version : spec.path("versions")) {
        if (groupVersion.equals(
            spec.path("group").asText() + "/" + version.path("name").asText())) {
          add(
              resources,
              spec.at("/names/plural").asText(),
              spec.at("/names/kind").asText(),
              spec.path("scope").asText().equals("Namespaced"));
        }
      }
    }
    return resources.isEmpty() ? Optional.empty() : Optional.of(list);
  }

  private static void add(ArrayNode resources, String plural, String kind, boolean namespaced) {
    resources.addObject().put("name", plural).put("kind", kind).put("namespaced", namespaced);
  }
}
