package dev.starlane.flow.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.api.StepSettings;
import dev.starlane.plan.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one layer of step settings asks for beyond an ordinary pod.
 *
 * @param secrets the field that names each Secret, by the Secret's name
 * @param projectsIdentity whether a volume holds a credential of the pod's service account
 * @param nodeAccess the field that opens the node to the step, or empty
 */
record StepPrivileges(Map<String, String> secrets, boolean projectsIdentity, String nodeAccess) {
  private static final List<String> SECRET_SELECTORS =
      List.of("secret", "secretRef", "secretKeyRef", "nodePublishSecretRef");

  static StepPrivileges of(StepSettings layer) {
    JsonNode volumes = orEmpty(layer.volumes());
    Map<String, String> secrets = new TreeMap<>();
    secretsIn(orEmpty(layer.env())).forEach(name -> secrets.put(name, "env"));
    secretsIn(orEmpty(layer.envFrom())).forEach(name -> secrets.put(name, "envFrom"));
    secretsIn(volumes).forEach(name -> secrets.put(name, "volumes"));
    String nodeAccess = "";
    if (volumes.findValue("hostPath") != null) {
      nodeAccess = "volumes.hostPath";
    } else if (isPrivileged(layer)) {
      nodeAccess = "securityContext.privileged";
    }
    return new StepPrivileges(
        secrets,
        volumes.findValue("serviceAccountToken") != null
            || volumes.findValue("podCertificate") != null,
        nodeAccess);
  }

  /** The pod's settings are read leniently, so that "true" and 1 count as well. */
  private static boolean isPrivileged(StepSettings layer) {
    JsonNode value = orEmpty(layer.securityContext()).path("privileged");
    return !value.isMissingNode() && !value.isNull() && !value.asText().equals("false");
  }

  private static Stream<String> secretsIn(JsonNode json) {
    return Stream.concat(
            json.findValues("secretName").stream(),
            SECRET_SELECTORS.stream()
                .flatMap(selector -> json.findValues(selector).stream())
                .map(selector -> selector.path("name")))
        .map(JsonNode::asText)
        .filter(name -> !name.isEmpty());
  }

  private static JsonNode orEmpty(@Nullable JsonNode json) {
    return json == null ? Json.object() : json;
  }
}
