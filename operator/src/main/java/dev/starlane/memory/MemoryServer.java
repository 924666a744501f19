package dev.starlane.memory;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.controller.store.ResourceKey;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Stored objects, with the API server's rules for versions, generations, finalizers and owners. */
public final class MemoryServer {
  /** One write. After a removal, {@code after} is absent. */
  public record Change(@Nullable HasMetadata before, @Nullable HasMetadata after) {
    public HasMetadata object() {
      return after == null ? requireNonNull(before) : after;
    }
  }

  private final InstantSource clock;
  private final Map<ResourceKey, HasMetadata> objects = new LinkedHashMap<>();
  private final List<Consumer<Change>> listeners = new ArrayList<>();
  private long version;

  public MemoryServer(InstantSource clock) {
    this.clock = clock;
  }

  public void listen(Consumer<Change> listener) {
    listeners.add(listener);
  }

  public void stopTelling(Consumer<Change> listener) {
    listeners.remove(listener);
  }

  public <T extends HasMetadata> Optional<T> find(Class<T> kind, String namespace, String name) {
    return Optional.ofNullable(objects.get(new ResourceKey(kind, namespace, name))).map(kind::cast);
  }

  /** Oldest first. */
  public <T extends HasMetadata> List<T> all(Class<T> kind) {
    return objects.values().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  public <T extends HasMetadata> T create(T given) {
    T object = Copies.of(given);
    ObjectMeta meta = object.getMetadata();
    if (meta.getName() == null) {
      meta.setName(meta.getGenerateName() + (version + 1));
    }
    if (objects.containsKey(ResourceKey.of(object))) {
      throw refusal(409, ResourceKey.of(object) + " already exists");
    }
    meta.setUid("uid-" + (version + 1));
    meta.setGeneration(1L);
    meta.setCreationTimestamp(clock.instant().truncatedTo(ChronoUnit.SECONDS).toString());
    commit(null, object);
    collectIfUnowned(object);
    return object;
  }

  public <T extends HasMetadata> T updateStatus(T given) {
    T stored =
        checked(given, given.getMetadata().getUid(), given.getMetadata().getResourceVersion());
    T object = Copies.of(given);
    object.setMetadata(Copies.of(stored).getMetadata());
    commit(stored, object);
    return object;
  }

  public <T extends HasMetadata> T merge(T given, ObjectNode patch) {
    JsonNode wanted = patch.path("metadata");
    T stored =
        checked(given, wanted.path("uid").textValue(), wanted.path("resourceVersion").textValue());
    T object = Copies.merged(stored, patch);
    ObjectMeta meta = object.getMetadata();
    if (!Objects.equals(Copies.specOf(object), Copies.specOf(stored))) {
      meta.setGeneration(meta.getGeneration() + 1);
    } else if (meta.equals(stored.getMetadata()) && !(object instanceof ConfigMap)) {
      return stored;
    }
    if (object.isMarkedForDeletion() && object.getFinalizers().isEmpty()) {
      remove(stored);
    } else {
      commit(stored, object);
    }
    return object;
  }

  public <P, T extends CustomResource<P, ?>> void replaceSpec(T given, P spec) {
    T stored = checked(given, given.getMetadata().getUid(), null);
    if (!Objects.equals(stored.getSpec(), spec)) {
      T object = Copies.of(stored);
      object.setSpec(spec);
      object.getMetadata().setGeneration(stored.getMetadata().getGeneration() + 1);
      commit(stored, object);
    }
  }

  /** Removes that very object and what it owns, or marks it while it has finalizers. */
  public void delete(HasMetadata given) {
    HasMetadata stored = checked(given, given.getMetadata().getUid(), null);
    if (stored.getFinalizers().isEmpty()) {
      remove(stored);
    } else if (!stored.isMarkedForDeletion()) {
      HasMetadata marked = Copies.of(stored);
      ObjectMeta meta = marked.getMetadata();
      meta.setDeletionTimestamp(clock.instant().truncatedTo(ChronoUnit.SECONDS).toString());
      meta.setGeneration(meta.getGeneration() + 1);
      commit(stored, marked);
    }
  }

  public static KubernetesClientException refusal(int code, String message) {
    Status status = new Status();
    status.setCode(code);
    status.setMessage(message);
    return new KubernetesClientException(message, code, status);
  }

  private <T extends HasMetadata> T checked(T given, @Nullable String uid, @Nullable String seen) {
    HasMetadata stored = objects.get(ResourceKey.of(given));
    if (stored == null) {
      throw refusal(404, ResourceKey.of(given) + " does not exist");
    }
    ObjectMeta meta = stored.getMetadata();
    if ((uid != null && !uid.equals(meta.getUid()))
        || (seen != null && !seen.equals(meta.getResourceVersion()))) {
      throw refusal(409, ResourceKey.of(given) + " has changed");
    }
    return Copies.kindOf(given).cast(stored);
  }

  private void remove(HasMetadata stored) {
    objects.remove(ResourceKey.of(stored));
    version++;
    tell(new Change(stored, null));
    String uid = stored.getMetadata().getUid();
    objects.values().stream()
        .filter(it -> it.hasOwnerReferenceFor(uid))
        .toList()
        .forEach(this::delete);
  }

  private void collectIfUnowned(HasMetadata object) {
    for (OwnerReference owner : object.getMetadata().getOwnerReferences()) {
      if (objects.values().stream()
          .noneMatch(it -> it.getMetadata().getUid().equals(owner.getUid()))) {
        remove(object);
      }
    }
  }

  private void commit(@Nullable HasMetadata before, HasMetadata after) {
    after.getMetadata().setResourceVersion(Long.toString(++version));
    objects.put(ResourceKey.of(after), after);
    tell(new Change(before, after));
  }

  private void tell(Change change) {
    List.copyOf(listeners).forEach(listener -> listener.accept(change));
  }
}
