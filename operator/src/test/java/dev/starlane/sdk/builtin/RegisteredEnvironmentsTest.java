package dev.starlane.sdk.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.sdk.Chain;
import dev.starlane.sdk.Packages;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RegisteredEnvironmentsTest {
  @Test
  void registeringReplacesTheClustersAttributesAndDeclaringDoesNot() {
    Snapshot snapshot =
        Packages.snapshot(
            Map.of(
                Source.DEFAULT_ENTRY,
                """
        def up(): return done({e.name: e.attributes["v"] for e in environments()})
        register_environment(environment("eu", {"v": 2}))
        register_environment(environment_from_dict({"name": "asia", "attributes": {"v": 3}}))
        environment("us", {"v": 4})
        deploy("asia", up)
        """),
            "{}",
            new TargetEnvironment("eu", "{\"v\":1}"),
            new TargetEnvironment("us", "{\"v\":1}"));

    assertThat(Packages.plan(snapshot).registered())
        .containsExactly(
            new TargetEnvironment("eu", "{\"v\":2}"), new TargetEnvironment("asia", "{\"v\":3}"));
    assertThat(new Chain(snapshot, "asia", "asia").outputs())
        .isEqualTo("{\"asia\":3,\"eu\":2,\"us\":1}");
  }

  @Test
  void oneNameIsRegisteredWithOneSetOfAttributes() {
    String once = "register_environment({\"name\": \"eu\", \"attributes\": {\"v\": 1}})\n";

    assertThat(Packages.plan(once + once).registered()).hasSize(1);
    assertThat(Packages.refusal(once + once.replace('1', '2')))
        .contains(
            "release.ocu.star:2:1", "registered with other attributes at release.ocu.star:1:1");
  }

  @Test
  void aPackageRegistersABoundedNumber() {
    assertThat(Packages.refusal("[register_environment(environment(str(n))) for n in range(1001)]"))
        .contains("limit of 1000");
  }

  @Test
  void aStepCannotRegister() {
    assertThat(
            Chain.calling("def run(): register_environment(environment(\"eu\"))")
                .failure()
                .message())
        .contains("use it at the top level");
  }
}
