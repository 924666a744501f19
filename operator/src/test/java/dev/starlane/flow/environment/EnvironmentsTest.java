package dev.starlane.flow.environment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.starlane.api.Condition;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.flow.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnvironmentsTest {
  private static final String SHOP =
      """
      def build():
          return done(outputs = {"tag": "t"})

      def up(tag):
          pass

      def down():
          pass

      def tier(name):
          return [
              deploy(e, up, down, inputs = {"tag": ref("./call/build#output/tag")})
              for e in environments()
              if e.attributes.get("tier") == name
          ]

      call(build, "build")
      phase("staging", work = tier("staging"))
      phase("production", work = tier("production"))
      """;

  private final Rig rig = new Rig();

  @Test
  void anEnvironmentTakesApprovalsFromDifferentPeopleAndThenWaitsOutItsFreeze() {
    rig.environment(
        "prod",
        "{'attributes': {'tier': 'production'}, 'requiredApprovals': 2, 'frozen': 'holidays'}");
    rig.apply("shop", SHOP);

    rig.commandBy("ann", "shop", Keys.APPROVE, "1/production");
    rig.commandBy("ann", "shop", Keys.APPROVE, "1/production/prod");
    rig.commandBy("", "shop", Keys.APPROVE, "1/production");
    assertThat(rig.status("shop").state()).isEqualTo(State.AWAITING_APPROVAL);
    assertThat(rig.status("shop").summary()).contains("(1 of 2 people so far)");
    rig.commandBy("bob", "shop", Keys.APPROVE, "1/production/prod");
    assertThat(rig.status("shop").summary()).contains("frozen (holidays)");
    assertThat(rig.ran()).containsExactly("1/build:build");

    rig.environment("prod", "{'frozen': null}");

    assertThat(rig.ran()).containsExactly("1/prod:up");
  }

  @Test
  void aReleaseMadeBeforeAnyEnvironmentSaysSoAndDeploysWhenOneAppears() {
    rig.apply("shop", SHOP);
    assertThat(rig.status("shop").summary()).endsWith("with no work in staging, production");
    rig.ran();

    rig.environment("prod", "{'attributes': {'tier': 'production'}}");
    rig.environment("lab", "{'attributes': {'tier': 'none'}}");
    assertThat(rig.ran()).containsExactly("1/prod:up");

    rig.environment("lab", "{'attributes': {'tier': 'staging'}}");
    assertThat(rig.ran()).containsExactly("1/lab:up");
    assertThat(rig.status("shop").number()).isEqualTo(1);
    assertThat(rig.status("shop").state()).isEqualTo(State.SUCCEEDED);
  }

  @Test
  void aNewEnvironmentGetsTheLatestSucceededReleaseAndThenTheOneThatWasUnderWay() {
    rig.environment("prod", "{'attributes': {'tier': 'production'}}");
    rig.apply("shop", SHOP);
    rig.environment("prod", "{'requiredApprovals': 1}");
    rig.revise("shop");
    rig.ran();

    rig.environment("prod2", "{'attributes': {'tier': 'production'}}");
    assertThat(rig.ran()).containsExactly("1/prod2:up");

    rig.command("shop", Keys.APPROVE, "2/production");
    assertThat(rig.ran()).containsExactly("2/prod:up", "2/prod2:up");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'requiredApprovals': 1", "'frozen': 'incident'"})
  void deletingAnEnvironmentDoesNotLetThroughWhatItHeld(String rule) {
    rig.environment("prod", "{'attributes': {'tier': 'production'}, %s}".formatted(rule));
    rig.apply("shop", SHOP);
    rig.ran();
    rig.delete(Environment.class, "prod");
    rig.pass("1h");
    assertThat(rig.ran()).isEmpty();

    rig.environment("prod", "{'attributes': {'tier': 'production'}}");
    assertThat(rig.ran()).containsExactly("1/prod:up");
  }

  @Test
  void aNewEnvironmentKeepsItsOwnRules() {
    rig.apply("shop", SHOP);
    rig.ran();
    rig.environment("prod", "{'attributes': {'tier': 'production'}, 'requiredApprovals': 1}");
    assertThat(rig.ran()).isEmpty();

    rig.command("shop", Keys.APPROVE, rig.status("shop").gates().get(0).path());

    assertThat(rig.ran()).containsExactly("1/prod:up");
  }

  @Test
  void whatWasTornDownIsNotDeployedAgainUntilItsEnvironmentIsNew() {
    rig.environment("a", "{'attributes': {'tier': 'staging'}, 'deletionPolicy': 'Teardown'}");
    rig.environment("b", "{'attributes': {'tier': 'staging'}}");
    rig.environment("c", "{'attributes': {'tier': 'staging'}}");
    rig.apply("shop", SHOP);
    rig.ran();

    rig.delete(Deployment.class, "shop-c");
    rig.delete(Environment.class, "a");
    rig.delete(Environment.class, "b");
    assertThat(rig.ran()).containsExactly("1/c:down", "1/a:down");
    assertThat(rig.server.all(Environment.class))
        .extracting(it -> it.getMetadata().getName())
        .containsExactly("c");

    rig.environment("a", "{'attributes': {'tier': 'staging'}}");
    rig.environment("b", "{'attributes': {'tier': 'staging'}}");
    assertThat(rig.ran()).containsExactly("1/a:up");
  }

  @ParameterizedTest
  @ValueSource(strings = {"eu/west", "eu,west", "eu#1", "eu@1"})
  void anEnvironmentWhoseNameNoPathCanHoldIsRefusedAndHoldsNothingUp(String name) {
    rig.environment("eu", "{'name': '%s'}".formatted(name));
    rig.environment("us", "{}");

    rig.apply("shop", "def up():\n    pass\n[deploy(e, up) for e in environments()]");

    assertThat(rig.ran()).containsExactly("1/us:up");
    assertThat(rig.get(Environment.class, "eu").status().conditions())
        .extracting(Condition::status, Condition::reason)
        .containsExactly(tuple("False", Reasons.INVALID_NAME));
  }
}
