package dev.starlane.controller.store;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.KubernetesResourceList;
import io.fabric8.kubernetes.api.model.ListOptions;
import io.fabric8.kubernetes.client.Watch;
import io.fabric8.kubernetes.client.Watcher;
import io.fabric8.kubernetes.client.WatcherException;
import io.fabric8.kubernetes.client.dsl.FilterWatchListDeletable;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The informer of one kind, in one namespace or in all, and the cache that it fills. */
record KindWatch<T extends HasMetadata>(
    String name,
    ObjectCache<T> cache,
    FilterWatchListDeletable<T, KubernetesResourceList<T>, Resource<T>> source,
    SharedIndexInformer<T> informer)
    implements ChangeFeed {
  /** An API server replays past changes as soon as a watch is open. */
  private static final Duration TIME_TO_REPLAY = Duration.ofSeconds(1);

  private enum Replay {
    CHANGE,
    TOO_OLD
  }

  @Override
  public String position() {
    return requireNonNullElse(informer.lastSyncResourceVersion(), "");
  }

  @Override
  public boolean isConnected() {
    return informer.isWatching();
  }

  /**
   * A quiet watch and a stalled one look alike. So it opens a second watch from the same version,
   * and any change that this one gets is one that the first has missed.
   */
  @Override
  public boolean isBehind() throws InterruptedException {
    BlockingQueue<Replay> replayed = new LinkedBlockingQueue<>(1);
    ListOptions options = new ListOptions();
    options.setResourceVersion(position());
    Watch witness =
        source.watch(
            options,
            new Watcher<>() {
              @Override
              public void eventReceived(Watcher.Action action, T object) {
                replayed.offer(Replay.CHANGE);
              }

              @Override
              public void onClose(WatcherException cause) {
                if (cause.isHttpGone()) {
                  replayed.offer(Replay.TOO_OLD);
                }
              }
            });
    try (witness) {
      Replay first = replayed.poll(TIME_TO_REPLAY.toMillis(), TimeUnit.MILLISECONDS);
      return first == Replay.CHANGE || (first == Replay.TOO_OLD && !isCurrent());
    }
  }

  /** Whether the cache holds just what the API server does. It lists everything. */
  boolean isCurrent() {
    List<T> live = source.list().getItems();
    return live.size() == cache.size()
        && live.stream()
            .allMatch(
                object ->
                    Optional.ofNullable(cache.get(cache.getKey(object)))
                        .map(seen -> seen.getMetadata().getResourceVersion())
                        .equals(Optional.of(object.getMetadata().getResourceVersion())));
  }
}
