package dev.starlane.controller.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.local.ClusterOptions;
import dev.starlane.local.EmbeddedCluster;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import org.junit.jupiter.api.Test;

class ApiWritesTest {
  @Test
  void writesAreCountedByResourceWithTheirBytesAndReadsAreNot() {
    ApiWrites writes = new ApiWrites();
    try (EmbeddedCluster cluster = EmbeddedCluster.start(ClusterOptions.defaults());
        KubernetesClient client =
            new KubernetesClientBuilder()
                .withConfig(cluster.client().getConfiguration())
                .withHttpClientBuilderConsumer(
                    http -> http.addOrReplaceInterceptor("writes", writes))
                .build()) {
      ConfigMap map =
          new ConfigMapBuilder()
              .withNewMetadata()
              .withNamespace("default")
              .withName("jobs")
              .endMetadata()
              .build();
      client.resource(map).create();
      long created = writes.bytes("configmaps");
      client.resource(map).require();
      client.resource(map).patch(PatchContext.of(PatchType.JSON_MERGE), "{\"data\":{\"a\":\"é\"}}");

      assertThat(writes.requests("configmaps")).isEqualTo(2);
      assertThat(writes.bytes("configmaps") - created).isEqualTo(19);
      assertThat(writes.requests("jobs")).isZero();
    }
  }
}
