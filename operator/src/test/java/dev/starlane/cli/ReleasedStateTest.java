package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import dev.starlane.Repository;
import dev.starlane.api.Deployment;
import dev.starlane.api.Environment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What each released format stored, opened by today's program. */
class ReleasedStateTest {
  private static final Map<String, Class<? extends HasMetadata>> KINDS =
      Map.of(
          "Release",
          Release.class,
          "Phase",
          Phase.class,
          "Deployment",
          Deployment.class,
          "Environment",
          Environment.class);

  @TempDir Path state;

  static List<Path> captures() throws IOException {
    try (Stream<Path> files = Files.walk(Repository.file("operator/src/test/resources/released"))) {
      return files.filter(file -> file.toString().endsWith(".json.gz")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("captures")
  void everyFieldOfItsResourcesIsStillRead(Path capture) throws IOException {
    KubernetesSerialization json = new KubernetesSerialization();
    List<JsonNode> resources =
        Streams.stream(Json.tree(new String(stored(capture), UTF_8)).path("objects"))
            .map(entry -> entry.path("object"))
            .filter(object -> KINDS.containsKey(object.path("kind").asText()))
            .toList();

    assertThat(resources)
        .isNotEmpty()
        .allSatisfy(
            old -> {
              HasMetadata read =
                  json.unmarshal(old.toString(), KINDS.get(old.path("kind").asText()));
              assertHolds(Json.tree(json.asJson(read)), old, old.at("/metadata/name").asText());
            });
  }

  @ParameterizedTest
  @MethodSource("captures")
  void itsReleaseFinishesAndAnOlderOneCanBeRolledBackTo(Path capture) throws IOException {
    Files.write(state.resolve("cluster.json"), stored(capture));

    assertThat(starlane("approve", "shop", "2/production")).contains("shop @2 succeeded");
    assertThat(Json.tree(starlane("get", "shop/@/deploy/prod")))
        .isEqualTo(Json.tree("{\"notes\": 3000, \"half\": 2.0}"));
    starlane("rollback", "shop", "staging", "--to", "1");
    assertThat(Json.tree(starlane("get", "shop/@/deploy/staging")))
        .isEqualTo(Json.tree("{\"release\": 1, \"notes\": 3000}"));
  }

  /** A later version may add fields, and lose none. */
  private static void assertHolds(JsonNode now, JsonNode old, String path) {
    if (old.isObject()) {
      old.properties()
          .forEach(
              field ->
                  assertHolds(
                      now.path(field.getKey()), field.getValue(), path + "." + field.getKey()));
    } else if (old.isArray()) {
      IntStream.range(0, old.size())
          .forEach(index -> assertHolds(now.path(index), old.get(index), path + "." + index));
    } else {
      assertThat(now).as(path).isEqualTo(old);
    }
  }

  private static byte[] stored(Path capture) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(capture))) {
      return in.readAllBytes();
    }
  }

  private String starlane(String... words) {
    List<String> all = new ArrayList<>(List.of(words));
    all.addAll(List.of("--state", state.toString()));
    return Ended.of(all).expect(0).out();
  }
}
