package dev.starlane.benchmark;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.starlane.api.Deployment;
import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.api.Release;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.scenario.Site;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;

/** Times how soon a Job follows an approval or the end of a wait, in a deploy that goes round. */
final class Reactions implements AutoCloseable {
  private static final String CYCLE =
      """
      def ask():
          return approval(pause)

      def pause():
          return wait(ask, "150ms")

      deploy(environment("prod"), up = ask)
      """;

  /** In milliseconds. */
  record Samples(List<Double> approvals, List<Double> waits, List<Double> writes) {}

  private final Site site;
  private final String name;
  private final StandIn node;
  private final BlockingQueue<String> gates = new LinkedBlockingQueue<>();
  private final BlockingQueue<Instant> wakeTimes = new LinkedBlockingQueue<>();
  private final BlockingQueue<Instant> jobs = new LinkedBlockingQueue<>();
  private String openGate;

  Reactions(Bench bench, String name) {
    site = bench.site;
    this.name = name;
    node =
        new StandIn(
            bench,
            step ->
                step.function().name().equals("ask")
                    ? new Outcome.Approval(StandIn.next("pause"), 1, null, null)
                    : new Outcome.Wait(StandIn.next("ask"), 150, null, false));
    Set<Object> seen = ConcurrentHashMap.newKeySet();
    bench.watch(
        site.all(Release.class).withName(name),
        release ->
            release.status().gates().stream()
                .map(Gate::path)
                .filter(seen::add)
                .forEach(gates::add));
    bench.watch(
        site.all(Deployment.class).withLabel(Keys.PACKAGE, name),
        deployment ->
            Stream.ofNullable(deployment.status().wakeAt())
                .filter(seen::add)
                .forEach(wakeTimes::add));
    bench.watch(
        site.all(Job.class).withLabel(Keys.PACKAGE, name),
        job -> {
          if (seen.add(job.getMetadata().getUid())) {
            jobs.add(Instant.now());
          }
        });
    site.create(
        new ConfigMapBuilder()
            .withNewMetadata()
            .withName(name + "-baseline")
            .endMetadata()
            .build());
    site.apply(name, CYCLE, StandIn::schedule);
    take(jobs);
    openGate = take(gates);
    sample(20);
  }

  /** An approval counts from when its request is sent, and a Job from when a watch shows it. */
  Samples sample(int count) {
    Samples samples = new Samples(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Release release = site.all(Release.class).withName(name).require();
    ConfigMap baseline = site.all(ConfigMap.class).withName(name + "-baseline").require();
    for (int round = 0; round < count; round++) {
      Bench.rest(Duration.ofMillis(100));
      Instant sent = annotate(baseline, "round", openGate);
      samples.writes().add(Figures.millis(sent, Instant.now()));
      Bench.rest(Duration.ofMillis(50));
      samples
          .approvals()
          .add(Figures.millis(annotate(release, Keys.APPROVE, openGate), take(jobs)));
      samples.waits().add(Figures.millis(take(wakeTimes), take(jobs)));
      openGate = take(gates);
    }
    return samples;
  }

  /** One request. Returns when it was sent. */
  private Instant annotate(HasMetadata object, String key, String value) {
    String patch = Json.write(Map.of("metadata", Map.of("annotations", Map.of(key, value))));
    Resource<HasMetadata> resource = site.client.resource(object);
    Instant sent = Instant.now();
    resource.patch(PatchContext.of(PatchType.JSON_MERGE), patch);
    return sent;
  }

  private static <T> T take(BlockingQueue<T> queue) {
    return Bench.result(
        CompletableFuture.supplyAsync(() -> Uninterruptibles.takeUninterruptibly(queue)));
  }

  @Override
  public void close() {
    node.close();
  }
}
