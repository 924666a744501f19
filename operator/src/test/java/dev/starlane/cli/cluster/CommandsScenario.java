package dev.starlane.cli.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.CommandRecord;
import dev.starlane.api.Deployment;
import dev.starlane.api.Release;
import dev.starlane.api.State;
import dev.starlane.cli.Ended;
import dev.starlane.plan.Json;
import dev.starlane.scenario.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands through a kubeconfig. */
class CommandsScenario {
  @AutoClose private final Site site = new Site();
  @TempDir Path temp;
  private final List<String> flags = new ArrayList<>();

  @BeforeEach
  void chooseTheSite() throws IOException {
    flags.addAll(List.of("-n", site.namespace));
    if (!Site.REAL) {
      Path file =
          Files.writeString(
              temp.resolve("config"),
              """
          current-context: site
          contexts: [{name: site, context: {cluster: site, user: site}}]
          clusters: [{name: site, cluster: {server: "%s"}}]
          users: [{name: site, user: {token: "%s"}}]
          """
                  .formatted(
                      site.client.getMasterUrl(), site.client.getConfiguration().getOauthToken()));
      flags.addAll(List.of("--kubeconfig", file.toString()));
    }
  }

  @Test
  void theGateOfAReleaseAndThatOfItsCascadeAreShownAndAnsweredAlike() {
    site.create(
        "apiVersion: starlane.dev/v1alpha1\nkind: Environment\nmetadata: {name: eu}\nspec: {requiredApprovals: 1}");
    site.apply(
        "shop",
        """
        def up(size):
            print("size is", size)
            return done(outputs = {"size": size, "long": "".join([str(n * n) for n in range(9000)])})

        phase("ship", work = [deploy(environment("eu"), up = up, inputs = {"size": ref("./@/custom/size")})])
        """,
        spec -> spec.custom(Json.object().put("size", 1)));
    site.reachesGate("shop", "1/ship/eu");

    assertThat(starlane(2, "status", "--context", "absent").err())
        .contains("no context \"absent\"");
    assertThat(starlane(2, "force", "shpo").err()).contains("no package \"shpo\"", "It has shop.");
    assertThat(starlane(1, "approve", "shop", "2/ship").err()).contains("there is no release 2");
    starlane(0, "approve", "shop", "1/ship/eu", "--reason", "looks good");
    CommandRecord record = site.answers("shop", 2).get(0);
    assertThat(record.reason()).isEqualTo("looks good");
    // The embedded cluster has no users.
    assertThat(record.by().isEmpty()).isEqualTo(!Site.REAL);

    assertThat(starlane(0, "status", "shop", "--watch").out())
        .containsPattern("eu +@1 +\\S+ +succeeded");
    assertThat(starlane(0, "logs", "shop").out()).isEqualTo("1/ship/eu: up\n  size is 1\n");
    assertThat(starlane(0, "get", "shop/@1/deploy/eu#output/size").out()).isEqualTo("1\n");
    assertThat(starlane(1, "get", "shop/@/deploy/us").err()).contains("shop is not deployed in us");
    assertThat(starlane(1, "rollback", "shop", "eu", "--to", "7").err()).contains("these are: 1");

    site.merge(Release.class, "shop", "{\"spec\": {\"custom\": {\"size\": 2}}}");
    site.until(() -> site.deployment("shop", "eu").gates(), gates -> !gates.isEmpty());
    assertThat(starlane(0, "status").out())
        .containsSubsequence(
            "1/ship/eu (cascade) awaits approval", "starlane approve shop 1/ship/eu");
    starlane(0, "reject", "shop", "1/ship/eu");
    assertThat(site.deployment("shop", "eu").state()).isEqualTo(State.ABORTED);
    starlane(0, "retry", "shop");
    assertThat(
            Json.tree(starlane(0, "status", "-o", "json").out())
                .at("/packages/0/gates/0/cause")
                .asText())
        .isEqualTo("Cascade");

    starlane(0, "teardown", "shop", "eu");
    site.until(() -> site.all(Deployment.class).list().getItems(), List::isEmpty);
  }

  private Ended starlane(int code, String... words) {
    return Ended.of(Stream.concat(Stream.of(words), flags.stream()).toList()).expect(code);
  }
}
