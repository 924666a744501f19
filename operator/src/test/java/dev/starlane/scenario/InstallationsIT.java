package dev.starlane.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.authorization.v1.SubjectAccessReview;
import io.fabric8.kubernetes.api.model.authorization.v1.SubjectAccessReviewBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.coordination.v1.Lease;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * The ways to install and uninstall in docs/install.md. One story, as operators are slow to start.
 */
@Isolated("It removes the installed operator and the CRDs")
class InstallationsIT {
  private static final String SHOP =
      """
      def up():
          pass

      def down():
          pass

      deploy(environment("staging"), up, down)
      phase("production", approval = "Go?")
      """;
  private static final String WAIT = " --timeout 3m";
  private static final String UP = "1/staging:up";

  @AutoClose private final Site shop = new Site();
  @AutoClose private final Site blog = new Site();
  @AutoClose private final Site shopHome = new Site();
  @AutoClose private final Site blogHome = new Site();
  private final Installer installer;

  InstallationsIT(@TempDir Path folder) {
    installer =
        new Installer(
            folder,
            shop.client
                .apps()
                .deployments()
                .inNamespace("starlane-system")
                .withName("starlane-operator")
                .require()
                .getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .get(0)
                .getImage());
  }

  @AfterEach
  void restoreTheBaseInstall() {
    try {
      installer.helm("uninstall starlane --ignore-not-found -n " + shopHome.namespace);
      installer.run("kubectl delete --ignore-not-found -k " + blogsOverlay());
    } finally {
      installer.run(
          "kubectl apply --server-side --force-conflicts -k " + installer.wholeCluster(""));
      installer.run(
          "kubectl -n starlane-system rollout status deployment/starlane-operator" + WAIT);
    }
  }

  @Test
  void aReleaseOutlivesItsOperatorAndNothingIsTornDown() {
    // The first run builds Helm, which should not happen while the cluster has no operator.
    installer.helm("version");
    List<String> ran = shop.recordSteps();
    shop.apply("app", SHOP);
    shop.reachesGate("app", "1/production");
    // Only this operator watches the namespaces of earlier tests, whose finalizers hold the CRDs.
    shop.until(this::namespacesThatAreGoing, List::isEmpty);

    installer.run("kubectl delete --ignore-not-found -k manifests/operator" + WAIT);
    installer.run("kubectl delete --ignore-not-found -k manifests/rights" + WAIT);
    shop.until(new Replicas(shop)::pods, List::isEmpty);
    assertStillDeployed(shop);

    installer.run("kubectl apply --server-side --force-conflicts -k manifests/shared");
    installer.chart(
        "install",
        shopHome.namespace,
        "--set shared=false,namespaces={"
            + shop.namespace
            + "} --set extraArgs={--max-running-steps-per-namespace=1}");
    installer.run("kubectl apply --server-side -k " + blogsOverlay());
    shop.annotate("app", Keys.APPROVE, "1/production");
    blog.apply("app", "phase('production', approval = 'Go?')");
    shop.ends("app", 1, State.SUCCEEDED);
    blog.reachesGate("app", "1/production");
    for (Site home : List.of(shopHome, blogHome)) {
      String holder =
          home.all(Lease.class)
              .withName("starlane-operator")
              .require()
              .getSpec()
              .getHolderIdentity();
      assertThat(home.all(Pod.class).withName(holder).get())
          .as("the holder of the lease")
          .isNotNull();
    }
    assertStepsTakeTurns();
    assertThat(List.of(mayCreateJobs(shopHome, shop), mayCreateJobs(blogHome, blog)))
        .containsOnly(true);
    assertThat(List.of(mayCreateJobs(shopHome, blog), mayCreateJobs(blogHome, shop)))
        .containsOnly(false);

    // This ends only once the namespaced operator has let the Deployment go.
    installer.run("kubectl delete -k crds" + WAIT);
    assertThat(ran).containsExactly(UP, "1/first:hold", "1/second:hold");
  }

  /** Only the shop's operator has a limit. An aborted step frees its slot. */
  private void assertStepsTakeTurns() {
    String hold = "def hold():\n    host.shell('sleep 600')\ncall(hold, '%s')";
    shop.apply("first", hold.formatted("first"));
    shop.until(() -> shop.pods("first"), pods -> !pods.isEmpty());
    shop.apply("second", hold.formatted("second"));
    shop.until(() -> shop.status("second").reason(), Reasons.AWAITING_SLOT::equals);
    assertThat(shop.all(Job.class).withLabel(Keys.PACKAGE, "second").list().getItems()).isEmpty();

    shop.annotate("first", Keys.ABORT, "1");
    shop.until(() -> shop.pods("second"), pods -> !pods.isEmpty());
    shop.ends("first", 1, State.ABORTED);
    shop.annotate("second", Keys.ABORT, "1");
    shop.ends("second", 1, State.ABORTED);
  }

  private List<String> namespacesThatAreGoing() {
    return shop.client.namespaces().list().getItems().stream()
        .filter(Namespace::isMarkedForDeletion)
        .map(it -> it.getMetadata().getName())
        .toList();
  }

  private Path blogsOverlay() {
    return installer.namespaced(blogHome.namespace, blog.namespace);
  }

  private static void assertStillDeployed(Site site) {
    assertThat(site.status("app").release(1)).isPresent();
    assertThat(site.all(Deployment.class).list().getItems())
        .singleElement()
        .satisfies(it -> assertThat(it.isMarkedForDeletion()).isFalse())
        .satisfies(it -> assertThat(it.getFinalizers()).contains(Keys.TEARDOWN));
  }

  private static boolean mayCreateJobs(Site home, Site site) {
    SubjectAccessReview question =
        new SubjectAccessReviewBuilder()
            .withNewSpec()
            .withUser("system:serviceaccount:" + home.namespace + ":starlane-operator")
            .withNewResourceAttributes()
            .withNamespace(site.namespace)
            .withVerb("create")
            .withGroup("batch")
            .withResource("jobs")
            .endResourceAttributes()
            .endSpec()
            .build();
    return site.client
        .authorization()
        .v1()
        .subjectAccessReview()
        .create(question)
        .getStatus()
        .getAllowed();
  }
}
