package dev.starlane.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Keys;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.job.observe.SlimJobsAndPods;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.StoredValue;
import dev.starlane.protocol.PodLayout;
import dev.starlane.protocol.Step;
import dev.starlane.protocol.StepReport;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateRunning;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobStatus;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The Job controller and the kubelet. A step runs until its caller says how it ended. */
public final class MemoryNode {
  /** A step whose pod is running. */
  public record Running(Pod pod, Step step) {
    public String packageLabel() {
      return pod.getMetadata().getLabels().getOrDefault(Keys.PACKAGE, "");
    }
  }

  private static final String FOREGROUND = "foregroundDeletion";

  private final MemoryServer server;
  private final Map<String, Step> steps = new HashMap<>();
  private final Map<String, String> logs = new HashMap<>();
  private final Set<ResourceKey> dueJobs = new LinkedHashSet<>();
  private final Map<ResourceKey, Running> running = new LinkedHashMap<>();

  public MemoryNode(MemoryServer server) {
    this.server = server;
    server.listen(this::note);
  }

  /** Makes a pod for each Job that has been let go, and returns their steps. */
  public List<Running> startPods() {
    List<Running> started = new ArrayList<>();
    for (ResourceKey key : List.copyOf(dueJobs)) {
      server
          .find(Job.class, key.namespace(), key.name())
          .flatMap(this::startUnlessEnded)
          .ifPresent(started::add);
    }
    return started;
  }

  public List<Running> running() {
    return List.copyOf(running.values());
  }

  /** Ends the pods that have been told to stop, and says whether there were any. */
  public boolean stopPods() {
    List<Running> told = running.values().stream().filter(this::mustStop).toList();
    told.forEach(step -> finish(step, new Outcome.Fail("the step was stopped", "", false)));
    return !told.isEmpty();
  }

  public void finish(Running step, Outcome outcome) {
    StepReport.Wire wire = StepReport.write(outcome);
    logs.put(step.pod().getMetadata().getUid(), String.join("\n", wire.frames()) + "\n");
    ContainerStateTerminated exit = new ContainerStateTerminated();
    exit.setExitCode(outcome instanceof Outcome.Fail ? PodLayout.EXIT_FAILED : 0);
    exit.setMessage(wire.message());
    end(step, exit, "");
  }

  /** Kills the step before it can report. */
  public void evict(Running step) {
    ContainerStateTerminated exit = new ContainerStateTerminated();
    exit.setExitCode(137);
    end(step, exit, "Evicted");
  }

  public Optional<Snapshot> snapshotOf(Running step) {
    return configMap(step, step.step().snapshot())
        .map(
            map ->
                Snapshot.fromBytes(
                    Base64.getDecoder().decode(map.getBinaryData().get(Snapshot.KEY))));
  }

  /** The JSON of one of a step's values, as its pod would find it. */
  public String json(Running step, StoredValue value) {
    String name = value.configMap();
    return requireNonNull(
        name == null
            ? value.json()
            : configMap(step, name).orElseThrow().getData().get(StoredValue.KEY));
  }

  /** Keeps of a Job only the step that its pod would be told. */
  Job create(Job job) {
    Job created = server.create(SlimJobsAndPods.slim(job));
    job.getSpec().getTemplate().getSpec().getContainers().get(0).getEnv().stream()
        .filter(variable -> variable.getName().equals(PodLayout.STEP_VARIABLE))
        .forEach(
            variable ->
                steps.put(created.getMetadata().getUid(), PodLayout.decode(variable.getValue())));
    return created;
  }

  /** As in the foreground: the Job stays while its pod runs. */
  void delete(Job job) {
    String uid = job.getMetadata().getUid();
    if (running.values().stream().anyMatch(step -> step.pod().hasOwnerReferenceFor(uid))) {
      server.merge(job, finalizers(job, FOREGROUND));
    }
    server.delete(job);
  }

  InputStream log(Pod pod) {
    return new ByteArrayInputStream(
        logs.getOrDefault(pod.getMetadata().getUid(), "").getBytes(UTF_8));
  }

  private void note(MemoryServer.Change change) {
    ResourceKey key = ResourceKey.of(change.object());
    if (change.object() instanceof Job job) {
      boolean due =
          change.after() != null && !job.getSpec().getSuspend() && job.getStatus() == null;
      if (due && !job.isMarkedForDeletion()) {
        dueJobs.add(key);
      } else {
        dueJobs.remove(key);
      }
    } else if (change.after() instanceof Pod pod) {
      running.computeIfPresent(key, (it, step) -> new Running(pod, step.step()));
    } else if (change.before() instanceof Pod pod) {
      logs.remove(pod.getMetadata().getUid());
      if (running.remove(key) != null) {
        count(pod, false);
      }
    }
  }

  private Optional<Running> startUnlessEnded(Job job) {
    if (job.getSpec().getActiveDeadlineSeconds() == null) {
      return Optional.of(start(job));
    }
    count(job, false);
    return Optional.empty();
  }

  private Running start(Job job) {
    ObjectMeta owner = job.getMetadata();
    Job active = Copies.of(job);
    active.setStatus(new JobStatus());
    server.updateStatus(active);
    ObjectMeta meta = new ObjectMeta();
    meta.setNamespace(owner.getNamespace());
    meta.setGenerateName(owner.getName() + "-");
    meta.setLabels(owner.getLabels());
    meta.setAnnotations(owner.getAnnotations());
    meta.setOwnerReferences(
        List.of(
            new OwnerReference("batch/v1", true, true, "Job", owner.getName(), owner.getUid())));
    PodStatus status =
        status("Running", new ContainerState(new ContainerStateRunning(), null, null));
    Pod pod = server.create(new Pod("v1", "Pod", meta, new PodSpec(), status));
    Running step = new Running(pod, requireNonNull(steps.remove(owner.getUid())));
    running.put(ResourceKey.of(pod), step);
    return step;
  }

  private void end(Running step, ContainerStateTerminated exit, String reason) {
    Running current = running.remove(ResourceKey.of(step.pod()));
    if (current == null) {
      return;
    }
    Pod pod = Copies.of(current.pod());
    pod.setStatus(
        status(
            exit.getExitCode() == 0 ? "Succeeded" : "Failed",
            new ContainerState(null, exit, null)));
    pod.getStatus().setReason(reason.isEmpty() ? null : reason);
    server.updateStatus(pod);
    count(pod, exit.getExitCode() == 0);
  }

  private void count(Pod pod, boolean succeeded) {
    jobOf(pod).ifPresent(job -> count(job, succeeded));
  }

  private void count(Job stored, boolean succeeded) {
    Job job = Copies.of(stored);
    job.setStatus(new JobStatus());
    job.getStatus().setSucceeded(succeeded ? 1 : 0);
    job.getStatus().setFailed(succeeded ? 0 : 1);
    server.updateStatus(job);
    if (job.isMarkedForDeletion()) {
      server.merge(job, finalizers(job));
    }
  }

  private boolean mustStop(Running step) {
    return step.pod().getSpec().getActiveDeadlineSeconds() != null
        || jobOf(step.pod())
            .filter(
                job ->
                    job.isMarkedForDeletion() || job.getSpec().getActiveDeadlineSeconds() != null)
            .isPresent();
  }

  private Optional<Job> jobOf(Pod pod) {
    OwnerReference owner = pod.getMetadata().getOwnerReferences().get(0);
    return server
        .find(Job.class, pod.getMetadata().getNamespace(), owner.getName())
        .filter(job -> job.getMetadata().getUid().equals(owner.getUid()));
  }

  private Optional<ConfigMap> configMap(Running step, String name) {
    return server.find(ConfigMap.class, step.pod().getMetadata().getNamespace(), name);
  }

  private static ObjectNode finalizers(Job job, String... names) {
    ObjectNode patch = Json.object();
    ArrayNode list =
        patch.putObject("metadata").put("uid", job.getMetadata().getUid()).putArray("finalizers");
    Arrays.stream(names).forEach(list::add);
    return patch;
  }

  private static PodStatus status(String phase, ContainerState state) {
    ContainerStatus container = new ContainerStatus();
    container.setName(PodLayout.CONTAINER);
    container.setState(state);
    PodStatus status = new PodStatus();
    status.setPhase(phase);
    status.setContainerStatuses(List.of(container));
    return status;
  }
}
