package dev.starlane.local.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.local.apiserver.Address;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.apiserver.StoredObject;
import dev.starlane.plan.Json;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The Job controller, for Jobs that make one pod and never replace it. */
final class JobController {
  private final ObjectStore store;

  JobController(ObjectStore store) {
    this.store = store;
  }

  /** Brings a Job up to date, and says when to look again. Call it under the store's lock. */
  Optional<Instant> sync(StoredObject job) {
    JsonNode spec = job.json().path("spec");
    JsonNode status = job.json().path("status");
    boolean held = spec.path("suspend").asBoolean() || job.deleting();
    if (!status.has("startTime")) {
      if (!held) {
        start(job);
      }
      return Optional.empty();
    }
    if (!status.has("active")) {
      JsonNode ended = status.at("/conditions/0/lastTransitionTime");
      return deleteWhenDue(job.address(), Deadline.of(ended, spec.path("ttlSecondsAfterFinished")));
    }
    Deadline deadline = Deadline.of(status.path("startTime"), spec.path("activeDeadlineSeconds"));
    String phase = store.find(podOf(job)).map(PodStatuses::phase).orElse(PodStatuses.FAILED);
    if (phase.equals(PodStatuses.SUCCEEDED) || phase.equals(PodStatuses.FAILED)) {
      finish(job, phase.equals(PodStatuses.SUCCEEDED), deadline.passed());
      return Optional.empty();
    }
    if (held) {
      store.delete(podOf(job));
      return Optional.empty();
    }
    return deleteWhenDue(podOf(job), deadline);
  }

  private Optional<Instant> deleteWhenDue(Address address, Deadline deadline) {
    if (deadline.passed()) {
      store.delete(address);
      return Optional.empty();
    }
    return deadline.at();
  }

  private void start(StoredObject job) {
    JsonNode template = job.json().at("/spec/template");
    ObjectNode pod = template instanceof ObjectNode object ? object.deepCopy() : Json.object();
    pod.put("apiVersion", "v1").put("kind", "Pod");
    ObjectNode metadata = pod.withObjectProperty("metadata").put("name", podOf(job).name());
    ObjectNode labels = metadata.withObjectProperty("labels");
    for (String prefix : List.of("", "batch.kubernetes.io/")) {
      labels
          .put(prefix + "job-name", job.address().name())
          .put(prefix + "controller-uid", job.uid());
    }
    metadata.putArray("finalizers").add(PodStatuses.FINALIZER);
    metadata
        .putArray("ownerReferences")
        .addObject()
        .put("apiVersion", "batch/v1")
        .put("kind", "Job")
        .put("name", job.address().name())
        .put("uid", job.uid())
        .put("controller", true);
    PodStatuses.accept(store, store.create(podOf(job), pod));
    store.editStatus(job, status -> status.put("startTime", ObjectStore.now()).put("active", 1));
  }

  private void finish(StoredObject job, boolean succeeded, boolean late) {
    String failure = late ? "DeadlineExceeded" : "BackoffLimitExceeded";
    store.editStatus(
        job,
        status -> {
          status.remove("active");
          status.put(succeeded ? "succeeded" : "failed", 1);
          if (succeeded) {
            status.put("completionTime", ObjectStore.now());
          }
          status
              .putArray("conditions")
              .addObject()
              .put("type", succeeded ? "Complete" : "Failed")
              .put("status", "True")
              .put("reason", succeeded ? "CompletionsReached" : failure)
              .put("lastTransitionTime", ObjectStore.now());
        });
  }

  private static Address podOf(StoredObject job) {
    return job.address()
        .sibling(Address.PODS, job.address().name() + "-" + job.uid().substring(0, 5));
  }
}
