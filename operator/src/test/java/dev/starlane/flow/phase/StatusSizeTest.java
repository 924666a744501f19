package dev.starlane.flow.phase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.Rig;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StatusSizeTest {
  private static final int ETCD_BYTES = 1536 * 1024;

  private final Rig rig = new Rig();

  private static int bytes(HasMetadata object) {
    return new io.fabric8.kubernetes.client.utils.KubernetesSerialization()
        .asJson(object)
        .getBytes(UTF_8)
        .length;
  }

  @Test
  void aPhaseWhoseWorkSaysMuchFitsAndStillGivesItsTags() {
    rig.apply(
        "shop",
        """
        def again(memo):
            n = memo.get("n", 0)
            if n < 19:
                return handoff(again, annotation = "\\x01" * 600, memo = {"n": n + 1})
            return done(annotation = "\\x01" * 600, tags = ["v1"], outputs = {"pad": "東" * 600})
        phase("all", work = [call(again, "w%d" % n) for n in range(20)])
        """);
    Phase phase = rig.get(Phase.class, "shop-1-all");
    assertThat(bytes(phase)).isLessThan(1024 * 1024);
    assertThat(rig.ran()).hasSize(400);
    assertThat(rig.state("shop", 1)).isEqualTo(State.SUCCEEDED);
    assertThat(rig.status("shop").history().get(0).tags()).containsExactly("v1");
  }

  @Test
  void aThousandItemsAtGatesOrWithTagsFit() {
    rig.apply(
        "shop",
        """
        def run():
            return done(tags = ["t"])
        def ask():
            return approval(run, annotation = "a" * 120, memo = {"m": "m" * 50}, on_abort = run)
        phase("all", work = [call(ask, "w" * 60)])
        """);
    Phase phase = rig.get(Phase.class, "shop-1-all");
    WorkStatus gated = phase.status().work().get(0);
    List<WorkStatus> work =
        IntStream.range(0, 1000)
            .mapToObj(n -> gated.withTags(List.of(n + "a".repeat(120), n + "b".repeat(120))))
            .toList();
    Phase large = new Phase();
    large.setStatus(phase.status().withWork(work));
    assertThat(bytes(large)).isGreaterThan(ETCD_BYTES);

    List<WorkStatus> abridged = StatusTrimming.of(work);
    large.setStatus(phase.status().withWork(abridged));
    assertThat(bytes(large)).isLessThan(ETCD_BYTES - 300 * 1024);
    assertThat(abridged).allMatch(item -> item.chain().gate().equals(gated.chain().gate()));
    assertThat(abridged.stream().flatMap(item -> item.tags().stream())).hasSize(100);
  }

  @Test
  void theOldestFailedReleasesGoWhenTheHistoryWouldNotFit() {
    rig.fail("a:run", 100);
    rig.apply("shop", "def run():\n    pass\ncall(run, 'a')", spec -> spec.historyLimit(100));
    for (int number = 1; number <= 35; number++) {
      rig.command("shop", Keys.SET, number + "/notes=" + "n".repeat(31_000));
      rig.revise("shop");
    }
    assertThat(bytes(rig.get(Release.class, "shop"))).isLessThan(1024 * 1024);
    assertThat(rig.status("shop").history())
        .extracting(ReleaseRecord::number)
        .startsWith(36, 35)
        .contains(15)
        .doesNotContain(1);
  }

  @Test
  void aStatusThatIsRefusedIsAnnouncedOnceAndTriedAgain() {
    rig.refuseStatuses("request is too large");
    rig.apply("shop", "def run():\n    pass\ncall(run, 'a')");
    rig.pass("2m");
    assertThat(rig.events())
        .singleElement()
        .asString()
        .startsWith("shop WriteRefused")
        .contains("request is too large");

    rig.refuseStatuses(null);
    rig.pass("30s");
    assertThat(rig.ran()).containsExactly("1/a:run");
  }
}
