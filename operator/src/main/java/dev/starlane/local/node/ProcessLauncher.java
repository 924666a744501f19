package dev.starlane.local.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.api.Keys;
import dev.starlane.local.apiserver.Address;
import dev.starlane.local.apiserver.ApiServer;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.apiserver.StoredObject;
import dev.starlane.local.disk.Folders;
import dev.starlane.protocol.PodLayout;
import dev.starlane.protocol.Precompiled;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Lays a pod out in a folder, and starts its container as a JVM on this one's class path. */
public final class ProcessLauncher {
  private static final int TERMINATION_MESSAGE_BYTES = 4_096;

  /** The caller set these for their own programs, and they could keep the runner from starting. */
  private static final List<String> JVM_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  private final ObjectStore store;
  private final ApiServer server;
  private final Path scratch;
  private final String mainClass;
  private final Function<String, Optional<Path>> inPlace;

  public ProcessLauncher(
      ObjectStore store,
      ApiServer server,
      Path scratch,
      String mainClass,
      Function<String, Optional<Path>> inPlace) {
    this.store = store;
    this.server = server;
    this.scratch = scratch;
    this.mainClass = mainClass;
    this.inPlace = inPlace;
  }

  Process launch(StoredObject pod) throws IOException {
    Files.createDirectories(root(pod));
    Files.createFile(terminationLog(pod));
    for (JsonNode mount : PodStatuses.container(pod).path("volumeMounts")) {
      mount(pod, mount);
    }
    ProcessBuilder builder = new ProcessBuilder(command(pod)).redirectErrorStream(true);
    setEnvironment(pod, builder.environment());
    Process process = builder.start();
    process.getOutputStream().close();
    return process;
  }

  /** Empty when the step removed the file. */
  String terminationMessage(StoredObject pod) {
    try (InputStream in = Files.newInputStream(terminationLog(pod))) {
      return new String(in.readNBytes(TERMINATION_MESSAGE_BYTES), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }

  void clearAway(StoredObject pod) {
    Folders.remove(scratch.resolve(pod.uid()));
  }

  private List<String> command(StoredObject pod) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(Precompiled.arguments());
    for (JsonNode word : PodStatuses.container(pod).path("command")) {
      if (word.asText().startsWith("-X")) {
        command.add(word.asText());
      }
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
    return command;
  }

  private void setEnvironment(StoredObject pod, Map<String, String> environment) {
    environment.keySet().removeIf(PodLayout::isReserved);
    for (String name : JVM_VARIABLES) {
      String value = environment.remove(name);
      if (value != null) {
        environment.put(PodLayout.DEFERRED_PREFIX + name, value);
      }
    }
    environment.putAll(new PodVariables(store, pod).resolve(environment));
    environment.put(PodLayout.API_URL_VARIABLE, server.url());
    environment.put(PodLayout.API_TOKEN_VARIABLE, server.token());
    environment.put(PodLayout.NAMESPACE_VARIABLE, pod.address().namespace());
    environment.remove(PodLayout.SIDECAR_VARIABLE);
    environment.put(PodLayout.ROOT_VARIABLE, root(pod).toString());
    environment.put(PodLayout.TERMINATION_LOG_VARIABLE, terminationLog(pod).toString());
    Optional.ofNullable(pod.labels().get(Keys.PACKAGE))
        .flatMap(inPlace)
        .map(folder -> folder.toAbsolutePath().toString())
        .ifPresent(folder -> environment.put(PodLayout.IN_PLACE_VARIABLE, folder));
  }

  /** A process has no file system of its own, so only what is under the root can be mounted. */
  private void mount(StoredObject pod, JsonNode mount) throws IOException {
    Path podRoot = Path.of(PodLayout.DEFAULT_ROOT);
    Path path = Path.of(mount.path("mountPath").asText()).normalize();
    if (!path.startsWith(podRoot)) {
      return;
    }
    Path folder = Files.createDirectories(root(pod).resolve(podRoot.relativize(path)));
    for (JsonNode volume : pod.json().at("/spec/volumes")) {
      if (volume.path("name").equals(mount.path("name")) && volume.has("configMap")) {
        String name = volume.at("/configMap/name").asText();
        JsonNode configMap = store.get(pod.address().sibling(Address.CONFIG_MAPS, name)).json();
        for (Map.Entry<String, JsonNode> file : configMap.path("data").properties()) {
          Files.write(folder.resolve(file.getKey()), file.getValue().asText().getBytes(UTF_8));
        }
        for (Map.Entry<String, JsonNode> file : configMap.path("binaryData").properties()) {
          Files.write(folder.resolve(file.getKey()), file.getValue().binaryValue());
        }
      }
    }
  }

  private Path root(StoredObject pod) {
    return scratch.resolve(pod.uid()).resolve("root");
  }

  private Path terminationLog(StoredObject pod) {
    return scratch.resolve(pod.uid()).resolve("termination-log");
  }
}
