package dev.starlane.client;

import dev.starlane.plan.Json;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Map;

/**
 * Who gives a command, and why.
 *
 * @param name empty when it is not known
 */
public record Requester(String name, String reason) {
  /**
   * The client's user, as the API server names it. One that does not tell leaves the name empty.
   */
  public static Requester of(KubernetesClient client, String reason) {
    String review =
        Json.write(Map.of("apiVersion", "authentication.k8s.io/v1", "kind", "SelfSubjectReview"));
    try {
      String answer =
          client.raw("/apis/authentication.k8s.io/v1/selfsubjectreviews", "POST", review);
      return new Requester(
          answer == null ? "" : Json.tree(answer).at("/status/userInfo/username").asText(), reason);
    } catch (KubernetesClientException e) {
      if (e.getCode() < 403 || e.getCode() >= 429) {
        throw e;
      }
      return new Requester("", reason);
    }
  }
}
