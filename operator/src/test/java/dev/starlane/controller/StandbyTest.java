package dev.starlane.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.starlane.api.Release;
import dev.starlane.controller.metrics.ApiWrites;
import dev.starlane.controller.pass.OperatorSettings;
import dev.starlane.scenario.Site;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StandbyTest {
  private static final String GATE = "phase('production', approval = 'Go?')";

  @AutoClose private final Site site = new Site();
  @AutoClose private final Site other = new Site();

  @Test
  void aStandbyIsReadyAndActsInEachNamespaceOnlyOnceItLeads() throws Exception {
    List<Site> sites = List.of(site, other);
    sites.forEach(Site::stopOperator);
    sites.forEach(each -> each.apply("shop", GATE));
    OperatorSettings settings =
        OperatorSettings.forCluster(
            "starlane", Set.of(site.namespace, other.namespace), InstantSource.system());
    try (StarlaneOperator operator = StarlaneOperator.standBy(site.client, settings)) {
      int port =
          operator.serveProbes(
              new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), new ApiWrites());
      assertThat(status(port, "/healthz")).isEqualTo(200);
      assertThat(status(port, "/readyz")).isEqualTo(200);
      assertThat(status(port, "/alerts")).isEqualTo(404);
      assertThat(site.all(Release.class).withName("shop").require().getStatus()).isNull();

      assertThat(get(port, "/metrics").body()).contains("starlane_leader 0.0");

      operator.lead();

      sites.forEach(each -> each.reachesGate("shop", "1/production"));

      site.apply("empty", "phase('production')");
      String gates = "starlane_gates_open{package=\"shop\",release_namespace=\"%s\"} 1.0";
      String releases =
          "starlane_releases_total{outcome=\"succeeded\",package=\"empty\",release_namespace=\"%s\"} 1.0";
      await()
          .atMost(Duration.ofMinutes(2))
          .untilAsserted(
              () ->
                  assertThat(get(port, "/metrics").body())
                      .contains(
                          "starlane_leader 1.0",
                          gates.formatted(site.namespace),
                          gates.formatted(other.namespace),
                          releases.formatted(site.namespace)));
    }
  }

  private static int status(int port, String path) throws IOException, InterruptedException {
    return get(port, path).statusCode();
  }

  private static HttpResponse<String> get(int port, String path)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path)).build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }
}
