package dev.starlane.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.starlane.api.Keys;
import dev.starlane.api.Release;
import dev.starlane.api.State;
import dev.starlane.client.Answer;
import dev.starlane.client.Canary;
import dev.starlane.client.Offer;
import dev.starlane.client.RequestException;
import dev.starlane.flow.Rig;
import dev.starlane.scenario.Site;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Which buttons the page is told to show, and what they do. */
class PageApiTest {
  private final Rig rig = new Rig();

  @Test
  void aReleaseInATimedWaitOffersSkipExpediteAndRecall() {
    Canary.soaking(rig, "");

    assertThat(offersOf(2)).containsExactly("expedite", "recall");
    assertThat(offersOf(1)).containsExactly("recall");
    assertThat(prod().offers()).containsExactly(new Offer("skip", "2/canary/prod", ""));

    rig.annotate(Release.class, "shop", Map.of(Keys.EXPEDITE, "2", Keys.REASON, "outage"));
    assertThat(offersOf(2)).containsExactly("recall");
    rig.pass("5m");
    assertThat(prod().offers()).isEmpty();
  }

  @Test
  void aRetryIsOfferedUntilTheReleaseIsRecalled() {
    Canary.failed(rig, "");
    assertThat(offersOf(2)).containsExactly("retry", "recall");
    assertThat(prod().offers()).extracting(Offer::command).containsExactly("retry");

    rig.command("shop", Keys.RECALL, "2");
    assertThat(offersOf(2)).isEmpty();
    assertThat(WorkDetail.inRelease(Canary.objects(rig), 2, "canary", "prod").offers()).isEmpty();
  }

  @Test
  void theDefaultRollbackPassesOverARecalledReleaseWhichIsMarked() {
    Canary.soaking(rig, "");
    rig.pass("5m");
    rig.revise("shop");
    rig.pass("5m");
    rig.command("shop", Keys.RECALL, "2");

    assertThat(prod().rollbackTarget()).isOne();
    assertThat(prod().rollouts())
        .extracting(WorkDetail.Past::number, WorkDetail.Past::restorable, WorkDetail.Past::recalled)
        .containsExactly(tuple(3, false, false), tuple(2, true, true), tuple(1, true, false));
  }

  @Test
  void eachNewCommandReachesTheOperatorAndALateCleanUpRunsNothing() {
    try (Site site = new Site();
        KubernetesClient client =
            new KubernetesClientBuilder()
                .withConfig(
                    new ConfigBuilder(site.client.getConfiguration())
                        .withNamespace(site.namespace)
                        .build())
                .build()) {
      PageApi api = new PageApi(client, true);
      Function<String, Answer> send =
          form -> api.command(Query.parse("package=shop&command=" + form)).get(0);
      site.apply(
          "shop",
          """
          def up():
              return wait(check, "1h", on_abort = revert)
          def check():
              fail("unhealthy")
          def revert():
              pass
          phase("ship", work = [call(up, "a")])
          """);
      site.until(() -> site.status("shop").wakeAt() != null, waiting -> waiting);

      assertThatThrownBy(() -> send.apply("expedite&number=1&reason=+"))
          .isInstanceOf(RequestException.class)
          .hasMessageContaining("needs a reason");
      assertThat(send.apply("expedite&number=1&reason=outage").message())
          .startsWith("expedited release 1");
      assertThat(send.apply("skip&path=1/ship/a").message()).startsWith("ended the wait");
      site.ends("shop", 1, State.FAILED);
      assertThat(send.apply("cleanup&number=1").message()).startsWith("running the clean-up");
      site.ends("shop", 1, State.ABORTED);
      assertThat(send.apply("cleanup&number=1").accepted()).isFalse();
      assertThat(send.apply("recall&number=1").message()).startsWith("recalled release 1");
    }
  }

  private List<String> offersOf(int number) {
    return ReleaseDetail.of(Canary.objects(rig), number).offers().stream()
        .map(Offer::command)
        .toList();
  }

  private WorkDetail prod() {
    return WorkDetail.inEnvironment(Canary.objects(rig), "prod");
  }
}
