package dev.starlane.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Deployment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.flow.Rig;
import dev.starlane.protocol.PodLayout;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepLogsTest {
  @Test
  void stepsThatBeganInTheSameSecondAreInTheOrderInWhichTheyRan() {
    Rig rig = new Rig();
    List<String> lastSteps = List.of("z:check", "m:check");
    lastSteps.forEach(rig::hold);
    rig.apply(
        "shop",
        """
    def start():
        return wait(check, "100ms")
    def check():
        pass
    phase("first", work = [call(start, "z")])
    phase("second", work = [deploy(environment("m"), up = start)])
    phase("third", work = [call(check, "a")])
    """);
    for (String step : lastSteps) {
      rig.pass("200ms");
      rig.letGo(step);
    }
    PackageObjects objects =
        new PackageObjects(
            "shop",
            rig.get(Release.class, "shop"),
            rig.server.all(Phase.class),
            rig.server.all(Deployment.class));
    List<Pod> pods = rig.server.all(Job.class).stream().map(StepLogsTest::podOf).toList();

    assertThat(StepLogs.attempts(objects, pods))
        .map(attempt -> attempt.path() + ":" + attempt.function())
        .containsExactly(
            "1/first/z:start",
            "1/first/z:check",
            "1/second/m:start",
            "1/second/m:check",
            "1/third/a:check");
  }

  @ParameterizedTest
  @CsvSource({"waiting, false", "running, true", "terminated, true"})
  void aStepHasStartedOnceItsContainerHasEvenIfItsPodIsPending(String state, boolean started) {
    Pod pod =
        new KubernetesSerialization()
            .unmarshal(
                """
    metadata: {name: quick}
    status: {phase: Pending, containerStatuses: [{name: %s, state: {%s: {}}}]}
    """
                    .formatted(PodLayout.CONTAINER, state),
                Pod.class);

    assertThat(
            StepLogs.attempts(new PackageObjects("shop", null, List.of(), List.of()), List.of(pod)))
        .map(StepLogs.Attempt::started)
        .containsExactly(started);
  }

  private static Pod podOf(Job job) {
    return new PodBuilder()
        .withNewMetadataLike(job.getMetadata())
        .withCreationTimestamp("2030-01-01T00:00:00Z")
        .addToLabels("batch.kubernetes.io/job-name", job.getMetadata().getName())
        .endMetadata()
        .withNewStatus()
        .withPhase("Succeeded")
        .endStatus()
        .build();
  }
}
