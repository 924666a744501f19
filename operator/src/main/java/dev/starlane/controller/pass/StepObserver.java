package dev.starlane.controller.pass;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Comparators;
import com.google.common.collect.ListMultimap;
import dev.starlane.api.Keys;
import dev.starlane.api.StepRecord;
import dev.starlane.controller.store.Index;
import dev.starlane.controller.store.Metadata;
import dev.starlane.controller.store.Store;
import dev.starlane.job.observe.PodEvidence;
import dev.starlane.job.observe.StepStates;
import dev.starlane.plan.Outcome;
import dev.starlane.protocol.StepState;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds what has become of steps, during one pass of their owner. */
final class StepObserver implements PodEvidence {
  /** How long to wait before asking for a step's events. Every step lacks a pod for a moment. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final Duration LONGEST_GAP = Duration.ofMinutes(1);

  /** The warnings of a Job or a pod, and when to ask again. */
  record Warnings(List<Event> events, Instant until) {}

  private final Store store;
  private final HasMetadata owner;
  private final Instant now;
  private final Map<String, Warnings> remembered;
  private final Map<String, StepState> stepStates = new HashMap<>();
  private @Nullable ListMultimap<String, Pod> podsByJob;
  private @Nullable Instant lookAgainAt;

  StepObserver(Store store, HasMetadata owner, Instant now, Map<String, Warnings> remembered) {
    this.store = store;
    this.owner = owner;
    this.now = now;
    this.remembered = remembered;
  }

  /** Events and logs are not watched, so what depends on them is looked at again by the clock. */
  Optional<Instant> lookAgainAt() {
    return Optional.ofNullable(lookAgainAt);
  }

  StepState stepState(StepRecord step) {
    return stepStates.computeIfAbsent(step.jobUid(), uid -> look(step));
  }

  boolean sawWait() {
    return stepStates.values().stream()
        .anyMatch(
            seen -> seen instanceof StepState.Reported reported && startsTimer(reported.outcome()));
  }

  private static boolean startsTimer(Outcome outcome) {
    // A gate's timeout is a limit, so it does no harm if that counts from a moment too early.
    return outcome.match(
        done -> false,
        handoff -> false,
        wait -> true,
        approval -> false,
        abort -> false,
        fail -> false);
  }

  /** The recorded Job itself, and no other of its name. */
  Optional<Job> job(StepRecord step) {
    String namespace = owner.getMetadata().getNamespace();
    Predicate<Job> recorded = job -> job.getMetadata().getUid().equals(step.jobUid());
    return store
        .cached(Job.class, namespace, step.job())
        .filter(recorded)
        .or(() -> store.live(Job.class, namespace, step.job()).filter(recorded));
  }

  List<Pod> pods(String jobUid) {
    ListMultimap<String, Pod> pods = podsByJob;
    if (pods == null) {
      pods = ArrayListMultimap.create();
      for (Pod pod : store.cached(Pod.class, Index.ofOwner(owner))) {
        for (OwnerReference job : pod.getMetadata().getOwnerReferences()) {
          pods.put(job.getUid(), pod);
        }
      }
      podsByJob = pods;
    }
    return pods.get(jobUid);
  }

  @Override
  public InputStream log(Pod pod) {
    lookAgain(now.plus(PATIENCE));
    return store.log(pod);
  }

  @Override
  public List<Event> warnings(HasMetadata subject) {
    String uid = subject.getMetadata().getUid();
    Warnings known =
        remembered.computeIfAbsent(uid, it -> new Warnings(List.of(), now.plus(PATIENCE)));
    if (!now.isBefore(known.until())) {
      Duration age =
          Duration.between(Instant.parse(subject.getMetadata().getCreationTimestamp()), now);
      Duration gap = Comparators.max(PATIENCE, Comparators.min(age.dividedBy(2), LONGEST_GAP));
      known = new Warnings(store.warnings(subject), now.plus(gap));
      remembered.put(uid, known);
    }
    lookAgain(known.until());
    return known.events();
  }

  @Override
  public List<Pod> livePods(Job job) {
    ObjectMeta meta = owner.getMetadata();
    return store.live(Pod.class, meta.getNamespace(), Map.of(Keys.OWNER, meta.getUid()));
  }

  private StepState look(StepRecord step) {
    return StepStates.of(job(step).orElseGet(() -> deleted(step)), pods(step.jobUid()), this);
  }

  /** A pod can outlast its Job, and still run or hold the outcome. */
  private Job deleted(StepRecord step) {
    Job job = new Job();
    job.setMetadata(Metadata.beside(owner, step.job(), Map.of()));
    job.getMetadata().setUid(step.jobUid());
    job.getMetadata().setDeletionTimestamp(now.toString());
    return job;
  }

  private void lookAgain(Instant time) {
    lookAgainAt = lookAgainAt == null ? time : Comparators.min(lookAgainAt, time);
  }
}
