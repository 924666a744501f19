package dev.starlane.sdk.catalogue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.sdk.Chain;
import dev.starlane.sdk.Packages;
import dev.starlane.sdk.Planner;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.catalogue.Catalogue.Builtin;
import dev.starlane.sdk.catalogue.Catalogue.Field;
import dev.starlane.sdk.catalogue.Catalogue.Parameter;
import dev.starlane.sdk.catalogue.Catalogue.Passing;
import dev.starlane.sdk.catalogue.Catalogue.ValueType;
import dev.starlane.sdk.host.Availability;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CatalogueTest {
  private static final Catalogue SDK = Catalogue.sdk();
  private static final Map<String, String> SAMPLES =
      Map.of(
          "str",
          "\"x\"",
          "dict",
          "{}",
          "list",
          "[]",
          "int",
          "1",
          "struct",
          "struct()",
          "environment",
          "environment(\"e\")",
          "typing.Callable",
          "f",
          "typing.Any",
          "\"x\"");

  private static Builtin function(String name) {
    return SDK.function(name).orElseThrow();
  }

  @Test
  void everythingHasADoc() {
    Map<String, String> docs = new TreeMap<>();
    List<Builtin> functions = new ArrayList<>(SDK.functions());
    Stream.concat(SDK.globals().stream(), SDK.stepParameters().stream())
        .forEach(field -> docs.put("name " + field.name(), field.doc()));
    for (ValueType type : SDK.types()) {
      docs.put("type " + type.name(), type.doc());
      type.fields().forEach(field -> docs.put(type.name() + "." + field.name(), field.doc()));
      functions.addAll(type.methods());
    }
    for (Builtin function : functions) {
      docs.put(function.name() + "()", function.doc());
      function
          .parameters()
          .forEach(each -> docs.put(function.name() + "(" + each.name() + ")", each.doc()));
    }

    assertThat(docs)
        .containsKeys("host.shell(mute)", "ctx.memo", "json()", "name params")
        .allSatisfy((name, doc) -> assertThat(doc).as(name).isNotBlank());
  }

  @Test
  void everyNameThatAPackageGetsIsListed() {
    Set<String> listed = new HashSet<>(SDK.globals().stream().map(Field::name).toList());
    for (Builtin function : SDK.functions()) {
      listed.add(function.name().replaceFirst("\\..*", ""));
      listed.addAll(function.aliases());
    }

    assertThat(listed).isEqualTo(Evaluation.predeclaredNames().keySet());
  }

  @Test
  void signaturesHaveTheirTypesDefaultsAndAliases() {
    assertThat(function("task").name()).isEqualTo("call");
    assertThat(function("read").name()).isEqualTo("host.read_file");
    assertThat(function("layers").resultType()).isEqualTo("list[list[str]]");
    assertThat(function("environments").resultType()).isEqualTo("list[environment]");
    assertThat(function("inputs").parameters())
        .extracting(Parameter::passing)
        .containsExactly(Passing.KWARGS);
    assertThat(function("input").parameters())
        .extracting(Parameter::required)
        .containsExactly(true, false);
    assertThat(
            function("deploy").parameters().stream()
                .map(
                    each ->
                        "%s %s: %s = %s"
                            .formatted(
                                each.passing(), each.name(), each.type(), each.defaultValue())))
        .contains(
            "ORDINARY environment: environment | str = null",
            "ORDINARY down: typing.Callable | str | None = None",
            "KEYWORD_ONLY retries: int = 0");
    assertThat(SDK.type("ctx").orElseThrow().fields())
        .extracting(Field::type)
        .containsExactly(
            "struct", "environment | None", "build", "dict[str, typing.Any]", "failure | None");
    assertThat(SDK.type("environment").orElseThrow().fields())
        .extracting(Field::name)
        .containsExactlyInAnyOrder("name", "attributes");
  }

  static Stream<String> names() {
    return SDK.functions().stream().map(Builtin::name);
  }

  @ParameterizedTest
  @MethodSource("names")
  void planningRefusesExactlyWhatIsListedAsForSteps(String name) {
    String error = Planner.plan(Packages.snapshot("def f(): pass\n" + sampleCall(name))).error();

    assertThat(String.valueOf(error).contains("works only in a step"))
        .as(error)
        .isEqualTo(function(name).availability() == Availability.STEP);
  }

  @Test
  void aStepRefusesWhatIsListedAsForPlanning() {
    assertThat(names().filter(name -> function(name).availability() == Availability.PLANNING))
        .containsExactly("call", "deploy", "phase", "register_environment")
        .allSatisfy(
            name ->
                assertThat(
                        Chain.calling("def f(): pass\ndef run(): " + sampleCall(name))
                            .failure()
                            .message())
                    .contains("use it at the top level"));
  }

  private static String sampleCall(String name) {
    return function(name).parameters().stream()
        .filter(Parameter::required)
        .map(each -> SAMPLES.get(each.type().replaceFirst("[ \\[].*", "")))
        .collect(Collectors.joining(", ", name + "(", ")"));
  }
}
