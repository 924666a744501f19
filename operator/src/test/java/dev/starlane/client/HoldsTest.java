package dev.starlane.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.StatusBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.mockwebserver.http.RecordedRequest;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HoldsTest {
  private static final String ENVIRONMENTS =
      "/apis/starlane.dev/v1alpha1/namespaces/test/environments";

  @AutoClose("destroy")
  private final KubernetesMockServer server = new KubernetesMockServer(false);

  @Test
  void aRefusalDoesNotStopTheRestAndEachPatchHoldsOnlyTheFreeze() throws InterruptedException {
    server.init(java.net.InetAddress.getLoopbackAddress(), 0);
    Map<String, Object> eu = environment("eu", "");
    Map<String, Object> us = environment("us", "");
    List<Object> all = List.of(us, environment("asia", "the sale"), eu);
    server.expect().get().withPath(ENVIRONMENTS).andReturn(200, Map.of("items", all)).always();
    Map<String, Object> deployment =
        Map.of(
            "apiVersion",
            "starlane.dev/v1alpha1",
            "kind",
            "Deployment",
            "metadata",
            Map.of("name", "shop-prod"),
            "spec",
            Map.of("package", "shop", "environment", "prod"));
    Map.of("releases", List.of(), "phases", List.of(), "deployments", List.of(deployment))
        .forEach(
            (kind, items) ->
                server
                    .expect()
                    .get()
                    .withPath(ENVIRONMENTS.replace("environments", kind))
                    .andReturn(200, Map.of("items", items))
                    .always());
    server
        .expect()
        .patch()
        .withPath(ENVIRONMENTS + "/eu")
        .andReturn(403, new StatusBuilder().withCode(403).withMessage("not yours").build())
        .always();
    server.expect().patch().withPath(ENVIRONMENTS + "/us").andReturn(200, us).always();

    try (KubernetesClient client = server.createClient()) {
      assertThat(new Holds(client).freeze(null, "outage"))
          .containsExactly(
              new Holds.Result("freeze", "asia", true, false, "already frozen: the sale"),
              new Holds.Result("freeze", "eu", false, false, "not yours"),
              new Holds.Result("freeze", "us", true, true, "frozen: outage"),
              new Holds.Result(
                  "freeze",
                  "prod",
                  false,
                  false,
                  "it has no Environment, so deploys go on there. To stop them, suspend shop"));
    }
    RecordedRequest last = server.getLastRequest();
    assertThat(last.getHeader("Content-Type")).startsWith("application/merge-patch+json");
    assertThat(last.getUtf8Body()).isEqualTo("{\"spec\":{\"frozen\":\"outage\"}}");
  }

  private static Map<String, Object> environment(String name, String frozen) {
    return Map.of(
        "apiVersion",
        "starlane.dev/v1alpha1",
        "kind",
        "Environment",
        "metadata",
        Map.of("name", name, "namespace", "test", "resourceVersion", "1"),
        "spec",
        Map.of("frozen", frozen));
  }
}
