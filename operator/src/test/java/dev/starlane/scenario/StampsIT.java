package dev.starlane.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Repository;
import dev.starlane.api.CommandRecord;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.flow.command.CommandAnnotation;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whose name a command is recorded under, with and without the mutating policy. No pod runs. */
class StampsIT {
  private static final String BINDING =
      "patch mutatingadmissionpolicybinding/starlane-stamps --type=merge -p ";
  private static final String APPROVE =
      "annotate slr/shop --overwrite starlane.dev/approve=1/production/prod";
  private static final String DECLARED =
      " -f - < {'apiVersion': 'starlane.dev/v1alpha1', 'kind': 'Release', 'metadata': {'name': 'shop', 'annotations': {%s}}}";

  @AutoClose private final Site site = new Site();
  private final People people = People.of(site);

  @BeforeEach
  void reachAGateForThree() {
    site.create(
        "---\n{apiVersion: starlane.dev/v1alpha1, kind: Environment, metadata: {name: prod}, spec: {requiredApprovals: 3}}");
    site.apply(
        "shop",
        "def up():\n    pass\nphase('production', work = [deploy(environment('prod'), up)])");
    site.reachesGate("shop", "1/production/prod");
  }

  private List<CommandRecord> recorded(int count) {
    return site.until(
            () -> site.status("shop").commands(), log -> log != null && log.count() >= count)
        .recent();
  }

  @Test
  void onePersonCountsOnceWhateverNameTheyGive() {
    people.ok("ann", APPROVE);
    site.answers("shop", 1);
    people.ok(
        "ann", APPROVE + " starlane.dev/requested-by=lead requested-by.starlane.dev/approve=lead");
    site.answers("shop", 2);
    people.ok("bob", APPROVE);

    assertThat(site.answers("shop", 3)).map(CommandRecord::by).containsExactly("bob", "ann", "ann");
    assertThat(
            site.until(
                () -> site.reachesGate("shop", "1/production/prod").approvedBy(),
                by -> by.contains("bob")))
        .containsExactly("ann", "bob");
    assertThat(site.all(Release.class).withName("shop").require().getMetadata().getAnnotations())
        .containsOnlyKeys(Keys.ACKNOWLEDGED);
  }

  @Test
  void aDeclaredApprovalKeepsItsAuthorShowsNoDifferenceAndActsOnce() {
    String manifest = DECLARED.formatted("'starlane.dev/approve': '1/production'");
    people.ok("lead", "apply --server-side" + manifest);
    recorded(1);

    people.ok(
        "author",
        "annotate slr/shop --overwrite starlane.dev/retry=1 requested-by.starlane.dev/approve=bob");
    recorded(2);

    assertThat(site.all(Release.class).withName("shop").require().getMetadata().getAnnotations())
        .containsEntry(CommandAnnotation.stampOf(Keys.APPROVE), "lead");
    // A diff reads twice, so it also shows a status that the operator writes between the two.
    site.eventually(
        () -> assertThat(people.ok("author", "diff --server-side" + manifest)).isEmpty());
    people.ok("author", "apply --server-side" + manifest);
    people.ok("author", "patch slr/shop --type=merge -p {'metadata':{'managedFields':[{}]}}");
    assertThat(site.answers("shop", 2)).map(CommandRecord::by).containsExactly("author", "lead");
  }

  @Test
  void theGarbageCollectorAndTheNamespaceControllerCanStillDelete() {
    people.ok("author", "delete slr/shop");
    site.until(() -> site.all(Phase.class).list().getItems(), List::isEmpty);
    assertThat(site.all(ConfigMap.class).withLabel(Keys.CONTENT).list().getItems()).isNotEmpty();

    site.client.namespaces().withName(site.namespace).delete();

    site.until(() -> site.client.namespaces().withName(site.namespace).get() == null, gone -> gone);
  }

  @Test
  void aRollbackIsRecordedUnderItsAuthor() {
    people.ok("ann", "patch sld/shop-prod --type=merge -p {'spec':{'release':7}}");

    Deployment answered =
        site.until(
            () -> site.all(Deployment.class).withName("shop-prod").require(),
            it ->
                it.spec().release() == 1
                    && it.getMetadata()
                        .getAnnotations()
                        .keySet()
                        .equals(Set.of(Keys.ACKNOWLEDGED)));

    assertThat(answered.status().commands().recent()).map(CommandRecord::by).containsExactly("ann");
  }

  @Test
  void withoutMutationAClientGivesItsOwnNameOrNone() {
    assertThat(
            people.ok(
                "root",
                "kustomize " + Repository.file("operator/src/test/resources/without-mutation")))
        .contains("name: starlane-names")
        .doesNotContain("MutatingAdmissionPolicy");
    people.ok(
        "root",
        BINDING
            + "{'spec':{'matchResources':{'namespaceSelector':{'matchExpressions':[{'key':'kubernetes.io/metadata.name','operator':'NotIn','values':['%s']}]}}}}"
                .formatted(site.namespace));
    try {
      site.until(
          () -> people.ok("ann", APPROVE + " --dry-run=server -o json"),
          stored -> !stored.contains("requested-by"));

      people.refused("ann", APPROVE + " starlane.dev/requested-by=bob", "under your own name");
      people.refused(
          "ann", APPROVE + " requested-by.starlane.dev/approve=bob", "under your own name");
      people.refused(
          "ann", "annotate slr/shop starlane.dev/requested-by=bob", "only your own name");
      people.refused(
          "ann",
          "patch sld/shop-prod --type=merge -p {'metadata':{'annotations':{'starlane.dev/requested-by':'bob'}},'spec':{'release':7}}",
          "under your own name");
      people.ok("ann", APPROVE + " starlane.dev/requested-by=ann");
      site.answers("shop", 1);
      people.ok("root", APPROVE);
      site.answers("shop", 2);
      people.ok(
          "lead",
          "apply --server-side" + DECLARED.formatted("'starlane.dev/approve': '1/production'"));
      recorded(3);
      people.refused(
          "author",
          "annotate slr/shop starlane.dev/retry=1 starlane.dev/requested-by=author",
          "the name on an earlier command");
      people.ok(
          "author",
          "annotate slr/shop starlane.dev/retry=1 requested-by.starlane.dev/retry=author");

      assertThat(recorded(4)).map(CommandRecord::by).containsExactly("author", "", "", "ann");
    } finally {
      people.ok("root", BINDING + "{'spec':{'matchResources':null}}");
    }
  }
}
