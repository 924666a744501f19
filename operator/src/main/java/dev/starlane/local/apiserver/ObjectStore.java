package dev.starlane.local.apiserver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The cluster's objects, with the API server's rules for versions, generations, status, finalizers
 * and owners. Every change has its own resource version, so a watch can resume after any of them.
 */
public final class ObjectStore {
  /** How many changes a watch may be behind before it has to list again. */
  static final int JOURNAL_LENGTH = 1_000;

  private static final List<String> SERVER_FIELDS =
      List.of("uid", "resourceVersion", "generation", "creationTimestamp", "deletionTimestamp");

  /** One write. After a removal, {@code after} is the object's last state. */
  public record Change(
      long version, @Nullable StoredObject before, StoredObject after, boolean removed) {}

  /** Objects as they all were at one version. */
  public record Listing(long version, List<StoredObject> objects) {}

  private final Map<Address, StoredObject> objects = new HashMap<>();
  private final Set<String> uids = new HashSet<>();
  private final Deque<Change> journal = new ArrayDeque<>();
  private final List<Consumer<Change>> listeners = new CopyOnWriteArrayList<>();
  private long version;

  public ObjectStore(Listing start) {
    version = start.version();
    for (StoredObject object : start.objects()) {
      objects.put(object.address(), object);
      uids.add(object.uid());
    }
  }

  public static String now() {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
  }

  public synchronized long version() {
    return version;
  }

  public synchronized Optional<StoredObject> find(Address address) {
    return Optional.ofNullable(objects.get(address));
  }

  /** The latest version of this very object, and not of another that has taken its name. */
  public Optional<StoredObject> current(StoredObject object) {
    return find(object.address()).filter(found -> found.uid().equals(object.uid()));
  }

  public StoredObject get(Address address) {
    return find(address).orElseThrow(() -> ApiRefusal.notFound(address));
  }

  public synchronized Listing list(Selector selector) {
    Comparator<Address> order =
        Comparator.comparing(Address::namespace).thenComparing(Address::name);
    return new Listing(
        version,
        objects.values().stream()
            .filter(selector::matches)
            .sorted(Comparator.comparing(StoredObject::address, order))
            .toList());
  }

  public synchronized Listing everything() {
    return new Listing(version, List.copyOf(objects.values()));
  }

  /** Runs several reads and writes with nobody seeing the states between them. */
  public synchronized void atomically(Runnable writes) {
    writes.run();
  }

  /** Tells a listener of every change after a version. It is called under the store's lock. */
  public synchronized void listen(long after, Consumer<Change> listener) {
    if (after < version - journal.size()) {
      throw new ApiRefusal(410, "Expired", "too old resource version: " + after);
    }
    journal.stream().filter(change -> change.version() > after).forEach(listener);
    listeners.add(listener);
  }

  void stopTelling(Consumer<Change> listener) {
    listeners.remove(listener);
  }

  public synchronized StoredObject create(Address collection, ObjectNode json) {
    ObjectNode metadata = json.withObjectProperty("metadata");
    String uid = UUID.randomUUID().toString();
    if (!metadata.hasNonNull("name") && metadata.hasNonNull("generateName")) {
      metadata.put("name", metadata.path("generateName").asText() + uid.substring(0, 8));
    }
    Address address = collection.sibling(collection.resource(), metadata.path("name").asText());
    if (objects.containsKey(address)) {
      throw new ApiRefusal(409, "AlreadyExists", address + " already exists");
    }
    json.remove("status");
    metadata.remove(SERVER_FIELDS);
    metadata.put("uid", uid).put("generation", 1).put("creationTimestamp", now());
    if (!address.namespace().isEmpty()) {
      metadata.put("namespace", address.namespace());
    }
    StoredObject created = new StoredObject(address, json);
    Admission.check(created);
    commit(null, created, false);
    collectIfUnowned(address);
    return created;
  }

  /** Changes everything but the status. The edit gets a copy, and returns the wanted object. */
  public synchronized StoredObject update(Address address, UnaryOperator<ObjectNode> edit) {
    StoredObject before = get(address);
    ObjectNode json = edited(before, edit);
    copy("status", before.json(), json);
    ObjectNode metadata = json.withObjectProperty("metadata");
    SERVER_FIELDS.forEach(field -> copy(field, before.metadata(), metadata));
    copy("namespace", before.metadata(), metadata);
    if (!json.path("spec").equals(before.json().path("spec"))) {
      nextGeneration(metadata);
    }
    StoredObject after = new StoredObject(address, json);
    Admission.checkChange(before, after);
    if (after.deleting() && metadata.path("finalizers").isEmpty()) {
      remove(before, after);
    } else if (!after.equals(before)) {
      commit(before, after, false);
      collectIfUnowned(address);
    }
    return after;
  }

  /** Changes the status and nothing else. */
  synchronized StoredObject updateStatus(Address address, UnaryOperator<ObjectNode> edit) {
    StoredObject before = get(address);
    StoredObject after = new StoredObject(address, before.json().deepCopy());
    copy("status", edited(before, edit), after.json());
    if (!after.equals(before)) {
      commit(before, after, false);
    }
    return after;
  }

  /** Changes the status of this very object, unless it has gone. */
  public synchronized void editStatus(StoredObject object, Consumer<ObjectNode> edit) {
    if (current(object).isPresent()) {
      updateStatus(
          object.address(),
          json -> {
            edit.accept(json.withObjectProperty("status"));
            return json;
          });
    }
  }

  /** Removes an object and what it owns, or marks it while it has finalizers. */
  public synchronized void delete(Address address) {
    StoredObject before = objects.get(address);
    if (before == null || before.deleting()) {
      return;
    }
    StoredObject after = new StoredObject(address, before.json().deepCopy());
    if (before.metadata().path("finalizers").isEmpty()) {
      remove(before, after);
    } else {
      nextGeneration(after.json().withObjectProperty("metadata").put("deletionTimestamp", now()));
      commit(before, after, false);
    }
  }

  /** Lets what an object owns outlive it. */
  synchronized void orphanDependents(StoredObject owner) {
    for (StoredObject dependent : dependents(owner)) {
      update(
          dependent.address(),
          json -> {
            json.withArray("/metadata/ownerReferences")
                .removeIf(reference -> reference.path("uid").asText().equals(owner.uid()));
            return json;
          });
    }
  }

  /** Refuses a write that names another UID or resource version than the object has. */
  static void checkPreconditions(StoredObject current, JsonNode wanted) {
    for (String field : List.of("uid", "resourceVersion")) {
      String value = wanted.hasNonNull(field) ? wanted.path(field).asText() : "";
      if (!value.isEmpty() && !value.equals(current.metadata().path(field).asText())) {
        throw ApiRefusal.conflict(current.address());
      }
    }
  }

  private static ObjectNode edited(StoredObject before, UnaryOperator<ObjectNode> edit) {
    ObjectNode json = edit.apply(before.json().deepCopy());
    if (!json.at("/metadata/name").asText().equals(before.address().name())) {
      throw ApiRefusal.badRequest("the name of " + before.address() + " cannot be changed");
    }
    checkPreconditions(before, json.path("metadata"));
    return json;
  }

  private void remove(StoredObject before, StoredObject last) {
    commit(before, last, true);
    dependents(before).forEach(dependent -> collectIfUnowned(dependent.address()));
    if (before.address().resource().equals(Address.NAMESPACES)) {
      List.copyOf(objects.keySet()).stream()
          .filter(address -> address.namespace().equals(before.address().name()))
          .forEach(this::delete);
    }
  }

  private List<StoredObject> dependents(StoredObject owner) {
    return objects.values().stream()
        .filter(object -> object.ownerUids().contains(owner.uid()))
        .toList();
  }

  private void collectIfUnowned(Address address) {
    List<String> owners = find(address).map(StoredObject::ownerUids).orElse(List.of());
    if (!owners.isEmpty() && owners.stream().noneMatch(uids::contains)) {
      delete(address);
    }
  }

  private void commit(@Nullable StoredObject before, StoredObject after, boolean removed) {
    version++;
    after.json().withObjectProperty("metadata").put("resourceVersion", Long.toString(version));
    if (removed) {
      objects.remove(after.address());
      uids.remove(after.uid());
    } else {
      objects.put(after.address(), after);
      uids.add(after.uid());
    }
    Change change = new Change(version, before, after, removed);
    journal.addLast(change);
    if (journal.size() > JOURNAL_LENGTH) {
      journal.removeFirst();
    }
    listeners.forEach(listener -> listener.accept(change));
  }

  /** An int, as a parser would make it, so that a patch's test compares equal. */
  private static void nextGeneration(ObjectNode metadata) {
    metadata.put("generation", metadata.path("generation").asInt() + 1);
  }

  private static void copy(String field, JsonNode from, ObjectNode to) {
    if (from.hasNonNull(field)) {
      to.set(field, from.get(field));
    } else {
      to.remove(field);
    }
  }
}
