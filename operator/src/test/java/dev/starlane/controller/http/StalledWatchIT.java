package dev.starlane.controller.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.controller.queue.PassTriggers;
import dev.starlane.controller.queue.StepLimits;
import dev.starlane.controller.store.KubernetesStore;
import dev.starlane.scenario.Site;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URL;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Real watches, through a proxy that can drop what they say and leave them open. */
class StalledWatchIT {
  @AutoClose private final Site site = new Site();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final Set<Socket> muted = ConcurrentHashMap.newKeySet();

  @AfterEach
  void closeSockets() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Test
  void aStalledWatchFailsTheProbesAndAQuietOneDoesNot() throws IOException {
    try (ServerSocket proxy = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        KubernetesClient client = through(proxy);
        KubernetesStore store =
            new KubernetesStore(
                client,
                Set.of(site.namespace),
                new PassTriggers((key, urgency) -> {}, key -> {}, StepLimits.NONE));
        Probes probes =
            new Probes(
                store.feeds().stream()
                    .filter(feed -> feed.name().startsWith("ConfigMap"))
                    .toList())) {
      store.start();
      site.until(
          () -> store.cached(ConfigMap.class, site.namespace, "kube-root-ca.crt"),
          Optional::isPresent);
      for (int i = 0; i <= Probes.AUDITS_UNTIL_DEAD; i++) {
        probes.audit();
      }
      assertThat(probes.readiness()).isEqualTo(new Reply(200, "ok"));

      muted.addAll(sockets);
      site.create(
          new ConfigMapBuilder().withNewMetadata().withName("unseen").endMetadata().build());

      Reply health =
          site.until(
              () -> {
                probes.audit();
                return probes.health();
              },
              reply -> reply.status() != 200);
      assertThat(health)
          .isEqualTo(
              new Reply(503, "the watch of ConfigMap in " + site.namespace + " has stalled"));
      assertThat(probes.readiness()).isEqualTo(health);
      assertThat(store.cached(ConfigMap.class, site.namespace, "unseen")).isEmpty();
    }
  }

  private KubernetesClient through(ServerSocket proxy) {
    URL server = site.client.getMasterUrl();
    int port = server.getPort() < 0 ? server.getDefaultPort() : server.getPort();
    inBackground(
        () -> {
          while (true) {
            Socket near = proxy.accept();
            Socket far = new Socket(server.getHost(), port);
            sockets.addAll(List.of(near, far));
            inBackground(() -> pump(near, far));
            inBackground(() -> pump(far, near));
          }
        });
    Config config = Config.autoConfigure(null);
    config.setMasterUrl("https://127.0.0.1:" + proxy.getLocalPort() + "/");
    config.setRequestTimeout(2000);
    return new KubernetesClientBuilder().withConfig(config).build();
  }

  private long pump(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[8192];
    long total = 0;
    for (int count; (count = from.getInputStream().read(buffer)) >= 0; total += count) {
      if (!muted.contains(from)) {
        to.getOutputStream().write(buffer, 0, count);
      }
    }
    return total;
  }

  /** Each task ends when its socket is closed. */
  private static void inBackground(Callable<?> task) {
    Thread thread = new Thread(new FutureTask<>(task));
    thread.setDaemon(true);
    thread.start();
  }
}
