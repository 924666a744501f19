package dev.starlane.controller.pass;

import static java.util.Comparator.comparing;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Deployment;
import dev.starlane.api.Keys;
import dev.starlane.api.Names;
import dev.starlane.api.Request;
import dev.starlane.api.StepRecord;
import dev.starlane.controller.store.Metadata;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.controller.store.Store;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.pass.View;
import dev.starlane.plan.Json;
import dev.starlane.protocol.PodLayout;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the writes that follow from a stored status.
 *
 * @param subject the resource as stored
 */
public record WritesAfterStatus(
    PassServices services,
    HasMetadata subject,
    StepObserver steps,
    WriteResults results,
    Instant now) {
  private static final Logger LOG = LoggerFactory.getLogger(WritesAfterStatus.class);

  /**
   * One that fails holds up no other; its failure is thrown at the end. Says whether any was
   * overtaken.
   */
  boolean carryOut(List<Effect> effects, boolean statusChanged) {
    boolean overtaken = false;
    KubernetesClientException failure = null;
    // Events are the least urgent, and the only ones that a later pass would not make again.
    for (Effect effect :
        effects.stream().sorted(comparing(it -> it instanceof Effect.Announce)).toList()) {
      try {
        if (statusChanged || !(effect instanceof Effect.Announce)) {
          carryOut(effect);
        }
      } catch (KubernetesClientException e) {
        overtaken |= isOvertaken(e);
        failure = isOvertaken(e) ? failure : e;
      }
    }
    if (failure != null) {
      throw failure;
    }
    return overtaken;
  }

  /** The object has changed or gone since it was read. */
  public static boolean isOvertaken(KubernetesClientException failure) {
    return failure.getCode() == HttpURLConnection.HTTP_CONFLICT
        || failure.getCode() == HttpURLConnection.HTTP_NOT_FOUND;
  }

  /**
   * Ends a Job or a pod. The kubelet keeps a pod so ended, with its log and termination message.
   */
  public static void end(Store store, HasMetadata object) {
    ObjectNode patch = Metadata.patchOf(object);
    patch.putObject("spec").put("activeDeadlineSeconds", 1);
    store.merge(object, patch);
  }

  private void carryOut(Effect effect) {
    if (effect instanceof Effect.StartPlanning planning) {
      ResourceKey key = ResourceKey.of(subject);
      services.planner().start(key, planning.snapshot(), () -> services.triggers().call(key));
    } else if (effect instanceof Effect.StartStep start) {
      start(start.step());
    } else if (effect instanceof Effect.StopStep stop) {
      stop(stop.step());
    } else if (effect instanceof Effect.Ask ask) {
      ask(ask.deployment(), ask.request());
    } else if (effect instanceof Effect.Restore restore) {
      ObjectNode patch = Metadata.lockedPatchOf(subject);
      patch.putObject("spec").put("release", restore.release());
      services.store().merge(subject, patch);
    } else if (effect instanceof Effect.Hold hold) {
      hold(hold.held());
    } else if (effect instanceof Effect.Delete delete) {
      services.store().delete(delete.object());
    } else if (effect instanceof Effect.Acknowledge acknowledge) {
      acknowledge(acknowledge);
    } else if (effect instanceof Effect.Announce announce) {
      announce(announce);
    }
  }

  private void start(StepRecord step) {
    String namespace = subject.getMetadata().getNamespace();
    try {
      services.store().resume(namespace, step.job(), step.jobUid());
    } catch (KubernetesClientException e) {
      View.Refusal refusal = WriteResults.refusalIn(e, step.job()).orElseThrow(() -> e);
      // A failed test in the patch has the same code as a policy's refusal.
      services
          .store()
          .live(Job.class, namespace, step.job())
          .map(Job::getMetadata)
          .filter(job -> job.getUid().equals(step.jobUid()) && job.getGeneration() == 1)
          .ifPresent(job -> results.effectRefused(step.job(), refusal));
    }
  }

  /**
   * A step that is not seen to run may have no kubelet to stop it, so its Job gets a deadline. That
   * also keeps a suspended Job from being resumed. Deleting the Job instead could take a finished
   * pod, and its outcome, with it.
   */
  private void stop(StepRecord step) {
    Optional<Pod> running =
        steps.pods(step.jobUid()).stream().filter(WritesAfterStatus::isRunning).findFirst();
    if (running.isPresent()) {
      end(services.store(), running.get());
    } else {
      steps
          .job(step)
          .filter(job -> job.getSpec().getActiveDeadlineSeconds() == null)
          .ifPresent(job -> end(services.store(), job));
    }
  }

  private static boolean isRunning(Pod pod) {
    return pod.getStatus().getContainerStatuses().stream()
        .filter(container -> container.getName().equals(PodLayout.CONTAINER))
        .anyMatch(
            container -> container.getState() != null && container.getState().getRunning() != null);
  }

  private void ask(Deployment deployment, Request request) {
    ObjectNode patch = Metadata.lockedPatchOf(deployment);
    patch
        .putObject("spec")
        .put("release", request.release())
        .set("request", Json.tree(Json.write(request)));
    String name = deployment.getMetadata().getName();
    try {
      services.store().merge(deployment, patch);
    } catch (KubernetesClientException e) {
      results.effectRefused(name, WriteResults.refusalIn(e, name).orElseThrow(() -> e));
    }
  }

  private void hold(boolean held) {
    ObjectNode patch = Metadata.lockedPatchOf(subject);
    ArrayNode finalizers = patch.withObjectProperty("metadata").putArray("finalizers");
    subject.getFinalizers().stream()
        .filter(other -> !other.equals(Keys.TEARDOWN))
        .forEach(finalizers::add);
    if (held) {
      finalizers.add(Keys.TEARDOWN);
    }
    services.store().merge(subject, patch);
  }

  private void acknowledge(Effect.Acknowledge effect) {
    ObjectNode patch = Metadata.lockedPatchOf(subject);
    ObjectNode annotations = patch.withObjectProperty("metadata").putObject("annotations");
    effect.keys().forEach(annotations::putNull);
    annotations.put(Keys.ACKNOWLEDGED, Long.toString(effect.count()));
    services.store().merge(subject, patch);
  }

  private void announce(Effect.Announce effect) {
    ObjectMeta about = subject.getMetadata();
    String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
    Event event =
        new EventBuilder()
            .withNewMetadata()
            .withNamespace(about.getNamespace())
            .withGenerateName(Names.label(about.getName()) + "-")
            .endMetadata()
            .withNewInvolvedObject()
            .withApiVersion(subject.getApiVersion())
            .withKind(subject.getKind())
            .withNamespace(about.getNamespace())
            .withName(about.getName())
            .withUid(about.getUid())
            .endInvolvedObject()
            .withType(effect.warning() ? "Warning" : "Normal")
            .withReason(effect.reason())
            .withMessage(effect.message())
            .withNewSource("starlane", null)
            .withFirstTimestamp(time)
            .withLastTimestamp(time)
            .withCount(1)
            .build();
    LOG.info("{}: {}: {}", ResourceKey.of(subject), effect.reason(), effect.message());
    try {
      services.store().create(event);
    } catch (KubernetesClientException e) {
      LOG.debug("An event about {} was not stored: {}", ResourceKey.of(subject), e.getMessage());
    }
  }
}
