package dev.starlane.local.apiserver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.api.Environment;
import dev.starlane.local.ClusterOptions;
import dev.starlane.local.EmbeddedCluster;
import dev.starlane.local.ScriptedCluster;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.Watcher;
import io.fabric8.kubernetes.client.WatcherException;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class ApiServerTest {
  private static final PatchContext MERGE = PatchContext.of(PatchType.JSON_MERGE);
  private static final PatchContext JSON = PatchContext.of(PatchType.JSON);
  private static final EmbeddedCluster CLUSTER = EmbeddedCluster.start(ClusterOptions.defaults());
  private static final KubernetesClient CLIENT = CLUSTER.client();

  @AfterAll
  static void stop() {
    CLUSTER.close();
  }

  @Test
  void onlyAChangeOfTheSpecRaisesTheGeneration() {
    Job created = heldJob("generations");
    Resource<Job> job = CLIENT.resource(created);
    assertThat(created.getMetadata().getUid()).isNotEmpty();
    assertThat(created.getMetadata().getCreationTimestamp()).isNotEmpty();

    Job labelled = job.patch(MERGE, "{\"metadata\":{\"labels\":{\"a\":\"b\"}}}");
    Job changed = job.patch(MERGE, "{\"spec\":{\"backoffLimit\":3}}");

    assertThat(List.of(created, labelled, changed))
        .extracting(each -> each.getMetadata().getGeneration())
        .containsExactly(1L, 1L, 2L);
    assertThat(version(labelled)).isStrictlyBetween(version(created), version(changed));
  }

  @Test
  void theStatusAndTheRestAreWrittenApart() {
    Job both =
        heldJob("apart")
            .edit()
            .editSpec()
            .withBackoffLimit(3)
            .endSpec()
            .withNewStatus()
            .withReady(1)
            .endStatus()
            .build();

    Job afterStatus = CLIENT.resource(both).updateStatus();
    assertThat(afterStatus.getSpec().getBackoffLimit()).isNull();
    assertThat(afterStatus.getStatus().getReady()).isEqualTo(1);

    afterStatus.getStatus().setReady(2);
    assertThat(CLIENT.resource(afterStatus).update().getStatus().getReady()).isEqualTo(1);
  }

  @Test
  void aWriteThatChangesNothingKeepsTheVersion() {
    Job job = heldJob("same");
    assertThat(CLIENT.resource(job).update()).isEqualTo(job);
    assertThat(CLIENT.resource(job).updateStatus()).isEqualTo(job);
    assertThat(CLIENT.resource(job).patch(MERGE, "{\"spec\":{\"suspend\":true}}")).isEqualTo(job);
  }

  @Test
  void everyStaleWriteConflicts() {
    Job stale = heldJob("stale");
    Resource<Job> job = CLIENT.resource(stale);
    job.patch(MERGE, "{\"spec\":{\"backoffLimit\":3}}");

    assertRefused(409, job::update);
    assertRefused(409, job::updateStatus);
    assertRefused(
        409,
        () ->
            job.patch(
                MERGE, "{\"metadata\":{\"resourceVersion\":\"%d\"}}".formatted(version(stale))));
    assertRefused(
        409,
        () ->
            job.patch(
                JSON,
                "[{\"op\":\"replace\",\"path\":\"/metadata/resourceVersion\",\"value\":\"%d\"}]"
                    .formatted(version(stale))));
    assertThatThrownBy(() -> heldJob("stale"))
        .isInstanceOfSatisfying(
            KubernetesClientException.class,
            e -> assertThat(e.getStatus().getReason()).isEqualTo("AlreadyExists"));
  }

  @Test
  void aJsonPatchAppliesOnlyWhenItsTestHolds() {
    Resource<Job> job = CLIENT.resource(heldJob("tested"));
    String patch =
        """
        [{"op":"test","path":"/metadata/generation","value":1},
         {"op":"add","path":"/spec/backoffLimit","value":3}]""";
    assertThat(job.patch(JSON, patch).getSpec().getBackoffLimit()).isEqualTo(3);
    assertRefused(422, () -> job.patch(JSON, patch));
  }

  @Test
  void aDeletionThatNamesAnotherUidConflicts() {
    ConfigMap kept = create(configMap("guarded").build());
    String path = "/api/v1/namespaces/default/configmaps/guarded";
    String options = "{\"preconditions\":{\"uid\":\"%s\"}}";

    assertRefused(409, () -> CLIENT.raw(path, "DELETE", options.formatted("other")));
    assertThat(CLIENT.resource(kept).get()).isNotNull();
    CLIENT.raw(path, "DELETE", options.formatted(kept.getMetadata().getUid()));
    assertThat(CLIENT.resource(kept).get()).isNull();
  }

  @Test
  void aFinalizerHoldsAnObjectAndWhatItOwns() {
    ConfigMap owner =
        create(configMap("owner").editMetadata().withFinalizers("a.b/c").endMetadata().build());
    ConfigMap other = create(configMap("other-owner").build());
    ConfigMap child = create(owned("child", owner));
    ConfigMap grandchild = create(owned("grandchild", child));
    ConfigMap shared = create(owned("shared", owner, other));

    CLIENT.resource(owner).delete();
    assertThat(CLIENT.resource(owner).get().isMarkedForDeletion()).isTrue();
    assertThat(CLIENT.resource(child).get()).isNotNull();

    CLIENT.resource(owner).patch(MERGE, "{\"metadata\":{\"finalizers\":null}}");
    assertThat(List.of(owner, child, grandchild))
        .allMatch(each -> CLIENT.resource(each).get() == null);
    assertThat(CLIENT.resource(shared).get()).isNotNull();
  }

  @Test
  void anImmutableConfigMapTakesNewLabelsAndNoNewData() {
    Resource<ConfigMap> frozen =
        CLIENT.resource(
            create(configMap("frozen").withImmutable(true).addToData("a", "1").build()));
    assertRefused(422, () -> frozen.patch(MERGE, "{\"data\":{\"a\":\"2\"}}"));
    assertThat(frozen.patch(MERGE, "{\"metadata\":{\"labels\":{\"a\":\"b\"}}}").getData())
        .containsEntry("a", "1");
  }

  @Test
  void namesAndKeysThatKubernetesRefusesAreRefused() {
    assertRefused(422, () -> create(configMap("Upper").build()));
    assertRefused(422, () -> create(configMap("key").addToData("../file", "").build()));
    assertRefused(422, () -> heldJob("j".repeat(64)));
  }

  @Test
  void eventsGetNamesAndAreFoundByField() {
    for (String uid : List.of("one", "one", "two")) {
      CLIENT
          .resource(
              new EventBuilder()
                  .withNewMetadata()
                  .withGenerateName("shop.")
                  .endMetadata()
                  .withNewInvolvedObject()
                  .withUid(uid)
                  .endInvolvedObject()
                  .build())
          .create();
    }
    List<Event> found =
        CLIENT.v1().events().withField("involvedObject.uid", "one").list().getItems();
    assertThat(found)
        .hasSize(2)
        .allMatch(event -> event.getMetadata().getName().startsWith("shop."));
  }

  @Test
  void anInformerFollowsItsSelectorAcrossNamespacesHoweverLargeTheObject() {
    String large = "é".repeat(450 * 1024);
    ConfigMap first = create(labelled("first", "a", "followed").build());
    try (SharedIndexInformer<ConfigMap> informer =
        CLIENT.configMaps().inAnyNamespace().withLabel("followed").inform()) {
      assertThat(informer.getStore().listKeys()).containsExactly("a/first");
      create(labelled("unrelated", "a", "other").build());
      CLIENT.resource(first).patch(MERGE, "{\"metadata\":{\"labels\":null}}");
      ConfigMap second =
          create(labelled("second", "b", "followed").addToData("text", large).build());

      ScriptedCluster.soon().until(() -> informer.getStore().list().equals(List.of(second)));
      assertThat(second.getData().get("text").equals(large)).isTrue();
    }
  }

  @Test
  void aWatchResumesAfterAVersion() {
    ConfigMap gone = create(labelled("gone", "resumed", "x").build());
    CLIENT.resource(gone).delete();
    create(labelled("elsewhere", "another", "x").build());
    create(labelled("new", "resumed", "x").build());
    List<String> seen = new CopyOnWriteArrayList<>();
    Watcher<ConfigMap> watcher =
        new Watcher<>() {
          @Override
          public void eventReceived(Watcher.Action action, ConfigMap object) {
            seen.add(action + " " + object.getMetadata().getName());
          }

          @Override
          public void onClose(WatcherException cause) {
            seen.add(cause.toString());
          }
        };

    io.fabric8.kubernetes.client.Watch watch =
        CLIENT
            .configMaps()
            .inNamespace("resumed")
            .withLabel("x", "yes")
            .withResourceVersion(gone.getMetadata().getResourceVersion())
            .watch(watcher);
    try (watch) {
      ScriptedCluster.soon()
          .untilAsserted(() -> assertThat(seen).containsExactly("DELETED gone", "ADDED new"));
    }
  }

  @Test
  void aManifestIsAppliedFromItsText() {
    CLIENT
        .resource(
            """
    apiVersion: starlane.dev/v1alpha1
    kind: Environment
    metadata: {name: prod1}
    """)
        .create();
    assertThat(CLIENT.resources(Environment.class).withName("prod1").get()).isNotNull();
  }

  @Test
  void aClientWithoutTheTokenIsRefused() {
    Config config =
        new ConfigBuilder(Config.empty()).withMasterUrl(CLIENT.getMasterUrl().toString()).build();
    try (KubernetesClient stranger = new KubernetesClientBuilder().withConfig(config).build()) {
      assertRefused(401, () -> stranger.configMaps().inNamespace("default").list());
    }
  }

  private static void assertRefused(int code, Runnable request) {
    assertThatThrownBy(request::run)
        .isInstanceOfSatisfying(
            KubernetesClientException.class, e -> assertThat(e.getCode()).isEqualTo(code));
  }

  private static long version(HasMetadata object) {
    return Long.parseLong(object.getMetadata().getResourceVersion());
  }

  private static Job heldJob(String name) {
    return create(
        new JobBuilder()
            .withNewMetadata()
            .withName(name)
            .endMetadata()
            .withNewSpec()
            .withSuspend(true)
            .endSpec()
            .build());
  }

  private static ConfigMapBuilder configMap(String name) {
    return new ConfigMapBuilder().withNewMetadata().withName(name).endMetadata();
  }

  private static ConfigMapBuilder labelled(String name, String namespace, String label) {
    return configMap(name)
        .editMetadata()
        .withNamespace(namespace)
        .addToLabels(label, "yes")
        .endMetadata();
  }

  private static ConfigMap owned(String name, ConfigMap... owners) {
    ConfigMap owned = configMap(name).editMetadata().withNamespace("default").endMetadata().build();
    for (ConfigMap owner : owners) {
      owned.addOwnerReference(owner);
    }
    return owned;
  }

  private static <T extends HasMetadata> T create(T object) {
    return CLIENT.resource(object).create();
  }
}
