package dev.starlane.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Input;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Plan;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Packages in the style of each generation of Ocuroot's SDK. */
class OcurootGenerationsTest {
  private static final String FIRST =
      """
      environment("qa", {"tier": "test"})
      for n in range(3):
          environment("shard{}".format(n), {"tier": "live", "trial": str(n == 0)})

      def release(environments):
          live = [e for e in environments if e.attributes["tier"] == "live"]
          return [
              phase(name = "rest", depends_on = ["trial"], pre = sign_off, post = announce,
                    environments = [e for e in live if e.attributes["trial"] == "False"]),
              phase(name = "qa", environments = [e for e in environments if e not in live]),
              phase(name = "trial", depends_on = ["qa"],
                    environments = [e for e in live if e.attributes.get("trial") == "True"]),
          ]

      def build():
          return done(outputs(jar = "ledger.jar"))

      def sign_off():
          return approval(announce, annotation = "Go ahead?")

      def announce():
          print("announced")

      def deploy(build, environment):
          if environment.attributes.get("trial") == "True" and is_first_deployment(build, environment):
              return handoff(try_out, annotation = "On trial")
          return handoff(install, annotation = "At once")

      def try_out(build, environment):
          return wait(watch, delay = "10m", memo = {"round": 1, "ticket": "T-" + environment.name})

      def watch(build, environment, memo):
          shell("watch {} {}".format(memo["ticket"], memo["round"]))
          if memo["round"] < 3:
              return wait(watch, delay = "10m", memo = {"round": memo["round"] + 1})
          return install(build, environment)

      def install(build, environment):
          shell("install {} {}".format(build.outputs["jar"], environment.name))
          return done()

      def down(environment):
          shell("remove " + environment.name)
      """;

  private static final String THIRD =
      """
      ocuroot("0.3.0")

      def compile(ctx):
          serial = ctx.inputs.last + 1
          return done(output = {"serial": serial, "image": "ledger:{}".format(serial)}, watch = ["src"])

      call(compile, name = "build", inputs = {"last": input(ref = "./@/call/build#output/serial", default = 0)})

      def up(ctx):
          host.shell("ship {} {} {}".format(ctx.inputs.image, ctx.environment.name, ctx.inputs.environment["name"]))
          return done()

      def down(ctx):
          host.shell("unship " + ctx.environment.name)
          return done()

      for tier in ["test", "live"]:
          phase(tier, tasks = [
              deploy(up = up, down = down, environment = e, inputs = {"image": input(ref = "./task/build/#output/image")})
              for e in environments() if e.attributes["tier"] == tier
          ])
      """;

  private static Chain first(String phase, String work) {
    return new Chain(Packages.snapshot(FIRST), phase, work)
        .withBuildOutputs("{\"jar\":\"ledger.jar\"}");
  }

  private static Snapshot third() {
    return Packages.snapshot(
        Map.of(Source.DEFAULT_ENTRY, THIRD, Source.ROOT_MARKER, "never evaluated ("),
        "{}",
        new TargetEnvironment("eu", "{\"tier\":\"live\"}"),
        new TargetEnvironment("qa", "{\"tier\":\"test\"}"),
        new TargetEnvironment("us", "{\"tier\":\"live\"}"));
  }

  @Test
  void theFirstGenerationGetsItsBuildItsOrderAndItsHooks() {
    Plan plan = Packages.plan(FIRST);

    assertThat(Packages.outline(plan))
        .containsExactly(
            "build: build",
            "qa: qa",
            "trial: shard0",
            "rest-pre: sign_off",
            "rest: shard1, shard2",
            "rest-post: announce");
    assertThat(Packages.work(plan, "rest", "shard2").buildPhase()).isEqualTo("build");
    assertThat(first("build", "build").outputs()).isEqualTo("{\"jar\":\"ledger.jar\"}");
    assertThat(first("rest-pre", "sign_off").step()).isInstanceOf(Outcome.Approval.class);
  }

  @Test
  void aLaterWaitOmitsAMemoKeyAndTheNextStepStillReadsIt() {
    Chain chain = first("trial", "shard0");

    assertThat(chain.outputs()).isEqualTo("{}");
    assertThat(chain.host.commandLines())
        .containsExactly(
            "watch T-shard0 1",
            "watch T-shard0 2",
            "watch T-shard0 3",
            "install ledger.jar shard0");
  }

  @Test
  void aReleaseThatWasThereBeforeSkipsTheTrial() {
    Chain chain = first("trial", "shard0").deployedBefore();

    assertThat(chain.steps()).hasSize(2);
    assertThat(chain.host.commandLines()).containsExactly("install ledger.jar shard0");
  }

  @Test
  void theFirstGenerationTearsDownWithTheFilesOwnFunction() {
    Chain chain = first("qa", "qa").tearingDown();

    assertThat(chain.outputs()).isEqualTo("{}");
    assertThat(chain.host.commandLines()).containsExactly("remove qa");
  }

  @Test
  void theSecondGenerationMixesWorkAndNamesItsFunctions() {
    String text =
        """
        qa = environment("qa")

        def release(environments):
            return [
                phase(name = "server", work = [call("build", _server)]),
                phase(name = "try", work = [
                    deploy(environment = qa, up = "ship", inputs = inputs(jar = input_dep("jar", work = "build", phase = "server"))),
                    call("lint", _server),
                ]),
                phase(name = "client", work = [call("build", _client, inputs = inputs(url = input_dep("url", work = "qa")))]),
            ]

        def _server():
            return done(outputs(jar = "a.jar"))

        def _client(url):
            return done()

        def ship(environment, jar):
            return done(outputs(url = environment.name + "/" + jar))
        """;
    Plan plan = Packages.plan(text);

    assertThat(Packages.outline(plan))
        .containsExactly("server: build", "try: qa, lint", "client: build");
    assertThat(Packages.work(plan, "try", "qa").inputs())
        .containsExactly(new Input("jar", "./call/server/build#output/jar", null));
    assertThat(Packages.work(plan, "client", "build").inputs())
        .containsExactly(new Input("url", "./deploy/qa#output/url", null));
    assertThat(
            new Chain(Packages.snapshot(text), "try", "qa")
                .withInputs("{\"jar\":\"a.jar\"}")
                .outputs())
        .isEqualTo("{\"url\":\"qa/a.jar\"}");
  }

  @Test
  void theThirdGenerationCountsItsBuilds() {
    assertThat(Packages.work(Packages.plan(third()), "build", "build").inputs())
        .containsExactly(new Input("last", "./@/call/build#output/serial", "0"));
    assertThat(new Chain(third(), "build", "build").outputs())
        .isEqualTo("{\"serial\":1,\"image\":\"ledger:1\"}");
    assertThat(new Chain(third(), "build", "build").withInputs("{\"last\":1}").outputs())
        .isEqualTo("{\"serial\":2,\"image\":\"ledger:2\"}");
  }

  @Test
  void theThirdGenerationDeploysToTheNamespacesEnvironments() {
    Chain up = new Chain(third(), "live", "us").withInputs("{\"image\":\"ledger:2\"}");
    Chain down =
        new Chain(third(), "live", "us").withInputs("{\"image\":\"ledger:2\"}").tearingDown();
    up.outputs();
    down.outputs();

    assertThat(Packages.outline(Packages.plan(third())))
        .containsExactly("build: build", "test: qa", "live: eu, us");
    assertThat(up.host.commandLines()).containsExactly("ship ledger:2 us us");
    assertThat(down.host.commandLines()).containsExactly("unship us");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0.3.0", "0.3.14", "v0.3", "0.3.x", ">=0.3", ">=0.2, <1", "^0.3.1", "0.1 || 0.3"})
  void aVersionThatAllowsThisSdkIsAccepted(String version) {
    assertThat(Packages.plan("ocuroot(\"%s\")\nphase(\"p\")".formatted(version)).phases())
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.2.0", "0.4", "1.0.0", ">0.3", "<0.3", "!=0.3", "latest", ""})
  void anyOtherVersionIsRefused(String version) {
    assertThat(Packages.refusal("ocuroot(\"%s\")".formatted(version)))
        .contains("release.ocu.star:1:", "runs version 0.3");
  }
}
