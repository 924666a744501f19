package dev.starlane;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.fabric8.kubernetes.client.CustomResource;
import java.io.Serializable;
import java.time.Clock;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Which package may use which. A package with no classes breaks no rule. */
class ArchitectureTest {
  private static final Map<String, List<String>> MAY_USE =
      Map.of(
          "lang",
          List.of(),
          "plan",
          List.of(),
          "protocol",
          List.of("plan"),
          "api",
          List.of("plan"),
          "sdk",
          List.of("lang", "plan", "protocol"),
          "flow",
          List.of("api", "plan", "protocol"),
          "runner",
          List.of("sdk", "plan", "protocol"),
          "job",
          List.of("api", "plan", "protocol"),
          "controller",
          List.of("flow", "job", "sdk", "api", "plan", "protocol"),
          "authoring",
          List.of("lang", "sdk", "plan"));

  private static final List<String> MAY_USE_ANYTHING =
      List.of("text", "local", "memory", "testing", "source", "client", "web", "cli");

  private static final JavaClasses PROGRAM =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.starlane");

  static Stream<String> restrictedPackages() {
    return MAY_USE.keySet().stream().sorted();
  }

  @ParameterizedTest
  @MethodSource("restrictedPackages")
  void aPackageUsesOnlyWhatTheTableAllows(String name) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of(name)))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("dev.starlane..")
                .and(not(resideInAnyPackage(packages(List.of(name, "text"), MAY_USE.get(name))))))
        .allowEmptyShould(true)
        .check(PROGRAM);
  }

  @Test
  void everyClassIsInAPackageOfTheTable() {
    classes()
        .should()
        .resideInAnyPackage(packages(MAY_USE.keySet(), MAY_USE_ANYTHING))
        .check(PROGRAM);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.starlane.(*)..").should().beFreeOfCycles().check(PROGRAM);
  }

  @Test
  void flowDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("flow")))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                    "java.io..",
                    "java.net..",
                    "java.nio.file..",
                    "java.nio.channels..",
                    "java.util.concurrent..",
                    "org.slf4j..",
                    "io.javaoperatorsdk..",
                    "io.fabric8.kubernetes.client..")
                .or(belongToAnyOf(System.class, Runtime.class, ProcessBuilder.class, Thread.class))
                .and(not(belongToAnyOf(Serializable.class, CustomResource.class))))
        .allowEmptyShould(true)
        .check(PROGRAM);
  }

  @Test
  void flowReadsNoClockAndRollsNoDice() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("flow")))
        .should()
        .dependOnClassesThat(belongToAnyOf(Clock.class, InstantSource.class, Random.class))
        .orShould()
        .accessTargetWhere(describe("reads the time or a random number", ArchitectureTest::varies))
        .allowEmptyShould(true)
        .check(PROGRAM);
  }

  @Test
  void whatRunsAStepOrPlansNeedsNoKubernetesLibrary() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("runner", "sdk", "lang", "plan")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.fabric8..", "io.javaoperatorsdk..")
        .check(PROGRAM);
  }

  /** The image leaves these libraries out, and everything but {@code local} runs there. */
  @Test
  void onlyTheEmbeddedClusterUsesTheMockServersLibraries() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(List.of("local")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.fabric8.mockwebserver..",
            "io.fabric8.kubernetes.client.server.mock..",
            "io.vertx..",
            "io.netty..")
        .check(PROGRAM);
  }

  private static boolean varies(JavaAccess<?> access) {
    return access.getTargetOwner().getPackageName().startsWith("java.")
        && Set.of("now", "random", "randomUUID").contains(access.getName());
  }

  private static String[] packages(Collection<String> names, Collection<String> more) {
    return packages(Stream.concat(names.stream(), more.stream()).toList());
  }

  private static String[] packages(Collection<String> names) {
    return names.stream().map(name -> "dev.starlane." + name + "..").toArray(String[]::new);
  }
}
