package dev.starlane.local.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Keys;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.apiserver.StoredObject;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A pod's status, as a kubelet writes it. */
final class PodStatuses {
  /** Keeps a deleted pod in sight until its process has ended, as a kubelet does. */
  static final String FINALIZER = Keys.PREFIX + "local-node";

  static final String PENDING = "Pending";
  static final String RUNNING = "Running";
  static final String SUCCEEDED = "Succeeded";
  static final String FAILED = "Failed";

  /** Why the node ends a pod, and how long its process has after SIGTERM. */
  record Stop(String reason, String message, Duration grace) {}

  /** How a container ended. */
  record Exit(int code, String reason, String message) {
    static final Exit UNKNOWN = new Exit(137, "ContainerStatusUnknown", "");

    static Exit of(int code, String message) {
      return new Exit(code, code == 0 ? "Completed" : "Error", message);
    }

    static Exit notStarted(String cause) {
      return new Exit(128, "StartError", cause);
    }
  }

  private PodStatuses() {}

  static String phase(StoredObject pod) {
    return pod.json().at("/status/phase").asText();
  }

  static JsonNode container(StoredObject pod) {
    return pod.json().at("/spec/containers/0");
  }

  static String processId(StoredObject pod) {
    return pod.json().at("/status/containerStatuses/0/containerID").asText();
  }

  static void accept(ObjectStore store, StoredObject pod) {
    store.editStatus(
        pod,
        status -> {
          status.put("phase", PENDING).put("startTime", ObjectStore.now());
          ArrayNode conditions = status.putArray("conditions");
          for (String type : List.of("PodScheduled", "PodReadyToStartContainers")) {
            conditions.addObject().put("type", type).put("status", "True");
          }
          state(pod, status, "waiting").put("reason", "ContainerCreating");
        });
  }

  static void run(ObjectStore store, StoredObject pod) {
    store.editStatus(
        pod,
        status ->
            state(pod, status.put("phase", RUNNING), "running")
                .put("startedAt", ObjectStore.now()));
  }

  static void identify(ObjectStore store, StoredObject pod, String processId) {
    store.editStatus(
        pod, status -> status.withObject("/containerStatuses/0").put("containerID", processId));
  }

  static void end(ObjectStore store, StoredObject pod, Exit exit, @Nullable Stop stop) {
    store.atomically(
        () -> {
          store.editStatus(pod, status -> ended(pod, status, exit, stop));
          if (store.current(pod).isPresent()) {
            store.update(
                pod.address(),
                json -> {
                  json.withArray("/metadata/finalizers")
                      .removeIf(name -> name.asText().equals(FINALIZER));
                  return json;
                });
          }
        });
  }

  private static void ended(StoredObject pod, ObjectNode status, Exit exit, @Nullable Stop stop) {
    JsonNode startedAt = status.at("/containerStatuses/0/state/running/startedAt");
    status.put("phase", exit.code() == 0 ? SUCCEEDED : FAILED);
    if (stop != null && exit.code() != 0) {
      status.put("reason", stop.reason()).put("message", stop.message());
    }
    ObjectNode terminated =
        state(pod, status, "terminated")
            .put("exitCode", exit.code())
            .put("reason", exit.reason())
            .put("finishedAt", ObjectStore.now());
    if (startedAt.isTextual()) {
      terminated.set("startedAt", startedAt);
    }
    if (!exit.message().isEmpty()) {
      terminated.put("message", exit.message());
    }
  }

  private static ObjectNode state(StoredObject pod, ObjectNode status, String state) {
    return status
        .putArray("containerStatuses")
        .addObject()
        .put("name", container(pod).path("name").asText())
        .put("image", container(pod).path("image").asText())
        .put("ready", state.equals("running"))
        .put("restartCount", 0)
        .putObject("state")
        .putObject(state);
  }
}
