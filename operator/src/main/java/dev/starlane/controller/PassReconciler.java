package dev.starlane.controller;

import dev.starlane.controller.store.ResourceKey;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ErrorStatusUpdateControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.Event;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.AbstractEventSource;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands one kind's queue, timers and retries to the Java Operator SDK. Passes read the operator's
 * own caches and store their own statuses, because the SDK's status patch can lose an annotation.
 */
final class PassReconciler<R extends HasMetadata> implements Reconciler<R> {
  private static final Logger LOG = LoggerFactory.getLogger(PassReconciler.class);

  private final class Calls extends AbstractEventSource<Void, R> {
    Calls() {
      super(Void.class);
    }

    @Override
    public Set<Void> getSecondaryResources(R primary) {
      return Set.of();
    }

    void call(ResourceKey key) {
      if (isRunning()) {
        getEventHandler().handleEvent(new Event(new ResourceID(key.name(), key.namespace())));
      }
    }
  }

  private final Calls calls = new Calls();
  private volatile Predicate<ResourceID> known = id -> false;
  private final Function<ResourceKey, Optional<Duration>> pass;

  /** The pass returns the time until the next one is due. */
  PassReconciler(Function<ResourceKey, Optional<Duration>> pass) {
    this.pass = pass;
  }

  /** A call before the SDK has seen the resource is dropped. Seeing it causes a pass anyway. */
  void call(ResourceKey key) {
    calls.call(key);
  }

  boolean knows(ResourceKey key) {
    return known.test(new ResourceID(key.name(), key.namespace()));
  }

  @Override
  public List<EventSource<?, R>> prepareEventSources(EventSourceContext<R> context) {
    known = context.getPrimaryCache()::contains;
    return List.of(calls);
  }

  @Override
  public UpdateControl<R> reconcile(R resource, Context<R> context) {
    UpdateControl<R> control = UpdateControl.noUpdate();
    if (context.isPrimaryResourceDeleted()) {
      return control;
    }
    return pass.apply(ResourceKey.of(resource)).map(control::rescheduleAfter).orElse(control);
  }

  @Override
  public ErrorStatusUpdateControl<R> updateErrorStatus(
      R resource, Context<R> context, Exception failure) {
    if (failure instanceof KubernetesClientException) {
      LOG.warn(
          "The pass of {} failed, and will be tried again: {}",
          ResourceKey.of(resource),
          failure.getMessage());
    } else {
      LOG.error(
          "The pass of {} failed, and will be tried again", ResourceKey.of(resource), failure);
    }
    return ErrorStatusUpdateControl.noStatusUpdate();
  }
}
