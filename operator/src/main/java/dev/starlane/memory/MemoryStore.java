package dev.starlane.memory;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.controller.store.ChangeListener;
import dev.starlane.controller.store.Index;
import dev.starlane.controller.store.ObjectCache;
import dev.starlane.controller.store.Store;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One operator's caches of a {@link MemoryServer}. Each kind lags until its changes are delivered.
 */
public final class MemoryStore implements Store, AutoCloseable {
  private static final class Watch<T extends HasMetadata> {
    final Class<T> kind;
    final ObjectCache<T> cache;
    final Deque<MemoryServer.Change> behind = new ArrayDeque<>();

    Watch(Class<T> kind, ChangeListener changes) {
      this.kind = kind;
      this.cache = new ObjectCache<>(kind, changes);
    }

    void deliverOne() {
      MemoryServer.Change change = behind.remove();
      T object = kind.cast(change.object());
      if (change.after() == null) {
        cache.remove(cache.getKey(object));
      } else {
        cache.put(cache.getKey(object), Copies.of(object));
      }
    }
  }

  private final MemoryServer server;
  private final MemoryNode node;
  private final Map<Class<?>, Watch<?>> watches = new LinkedHashMap<>();
  private final Consumer<MemoryServer.Change> listener = this::queue;

  public MemoryStore(MemoryServer server, MemoryNode node, ChangeListener changes) {
    this.server = server;
    this.node = node;
    for (Class<? extends HasMetadata> kind : WATCHED) {
      watches.put(kind, new Watch<>(kind, changes));
      server.all(kind).forEach(object -> queue(new MemoryServer.Change(null, object)));
    }
    deliverAll();
    server.listen(listener);
  }

  /** The kinds that have changes to deliver. */
  public List<Class<?>> lagging() {
    return watches.values().stream()
        .filter(watch -> !watch.behind.isEmpty())
        .<Class<?>>map(watch -> watch.kind)
        .toList();
  }

  public void deliver(Class<?> kind, int most) {
    Watch<?> watch = requireNonNull(watches.get(kind));
    for (int count = 0; count < most && !watch.behind.isEmpty(); count++) {
      watch.deliverOne();
    }
  }

  public void deliverAll() {
    watches.keySet().forEach(kind -> deliver(kind, Integer.MAX_VALUE));
  }

  @Override
  public void close() {
    server.stopTelling(listener);
  }

  @Override
  public <T extends HasMetadata> Optional<T> cached(Class<T> kind, String namespace, String name) {
    return requireNonNull(watches.get(kind)).cache.find(namespace, name).map(kind::cast);
  }

  @Override
  public <T extends HasMetadata> List<T> cached(Class<T> kind, Index index) {
    return requireNonNull(watches.get(kind)).cache.list(index).stream().map(kind::cast).toList();
  }

  @Override
  public <T extends HasMetadata> Optional<T> live(Class<T> kind, String namespace, String name) {
    return server.find(kind, namespace, name).map(Copies::of);
  }

  @Override
  public <T extends HasMetadata> List<T> live(
      Class<T> kind, String namespace, Map<String, String> labels) {
    return server.all(kind).stream()
        .filter(object -> object.getMetadata().getNamespace().equals(namespace))
        .filter(
            object -> object.getMetadata().getLabels().entrySet().containsAll(labels.entrySet()))
        .toList();
  }

  @Override
  public InputStream log(Pod pod) {
    return node.log(pod);
  }

  @Override
  public List<Event> warnings(HasMetadata subject) {
    return List.of();
  }

  @Override
  public <T extends HasMetadata> T create(T object) {
    return written(
        object instanceof Job job
            ? Copies.kindOf(object).cast(node.create(job))
            : server.create(object));
  }

  @Override
  public <T extends HasMetadata> T updateStatus(T object) {
    return written(server.updateStatus(object));
  }

  @Override
  public <T extends HasMetadata> T merge(T object, ObjectNode patch) {
    return written(server.merge(object, patch));
  }

  @Override
  public void resume(String namespace, String name, String uid) {
    Job job =
        server
            .find(Job.class, namespace, name)
            .orElseThrow(() -> MemoryServer.refusal(404, "no Job " + name));
    if (!job.getMetadata().getUid().equals(uid) || job.getMetadata().getGeneration() != 1) {
      throw MemoryServer.refusal(422, "a test in the patch failed");
    }
    ObjectNode patch = Json.object();
    patch.putObject("spec").put("suspend", false);
    merge(job, patch);
  }

  @Override
  public void delete(HasMetadata object) {
    if (object instanceof Job job) {
      node.delete(job);
    } else {
      server.delete(object);
    }
  }

  private void queue(MemoryServer.Change change) {
    Watch<?> watch = watches.get(change.object().getClass());
    if (watch != null) {
      watch.behind.add(change);
    }
  }

  private <T extends HasMetadata> T written(T object) {
    T copy = Copies.of(object);
    Watch<?> watch = watches.get(object.getClass());
    if (watch != null) {
      watch.cache.written(copy);
    }
    return copy;
  }
}
