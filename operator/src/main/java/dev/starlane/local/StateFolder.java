package dev.starlane.local;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.local.apiserver.Address;
import dev.starlane.local.apiserver.Admission;
import dev.starlane.local.apiserver.ApiRefusal;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.apiserver.StoredObject;
import dev.starlane.local.disk.ClusterException;
import dev.starlane.plan.Json;
import dev.starlane.source.SourceExclusions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** The folder that keeps a cluster between commands. One process holds it at a time. */
final class StateFolder implements AutoCloseable {
  static final ObjectStore.Listing NEW_CLUSTER = new ObjectStore.Listing(1, List.of());

  static final String FILE = SourceExclusions.STATE_FILE;
  private static final int FORMAT = 1;
  private static final Pattern UID = Pattern.compile("[0-9a-f-]{36}");

  /** Closing any channel of a file drops this process's lock on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private final FileChannel lock;
  private long savedVersion;

  private StateFolder(Path folder, FileChannel lock) {
    this.folder = folder;
    this.lock = lock;
  }

  static synchronized StateFolder open(Path given) {
    try {
      if (Files.exists(given) && !Files.isDirectory(given)) {
        throw new ClusterException(given + " cannot keep the state: it is not a folder");
      }
      Files.createDirectories(given);
      Path folder = given.toRealPath();
      // Its lock file may be writable all the same, and a save would then fail too late.
      if (!Files.isWritable(folder)) {
        throw new AccessDeniedException(folder.toString());
      }
      Files.createDirectories(
          folder.resolve("logs"),
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      if (!HELD.contains(folder)) {
        FileChannel lock = FileChannel.open(folder.resolve("lock"), CREATE, WRITE);
        if (lock.tryLock() != null) {
          HELD.add(folder);
          return new StateFolder(folder, lock);
        }
        lock.close();
      }
      throw new ClusterException(
          given + " is in use by another starlane command. Wait for it to end, or stop it.");
    } catch (AccessDeniedException e) {
      throw new ClusterException(
          "%s cannot keep the state: you may not write to %s. Change its permissions, or use another folder."
              .formatted(given, e.getFile()),
          e);
    } catch (IOException e) {
      throw new ClusterException(given + " cannot keep the state: " + e.getMessage(), e);
    }
  }

  Path logs() {
    return folder.resolve("logs");
  }

  synchronized ObjectStore.Listing load() {
    if (!Files.exists(file())) {
      return NEW_CLUSTER;
    }
    try {
      JsonNode state = Json.tree(Files.readString(file()));
      int format = state.required("format").asInt();
      if (format != FORMAT) {
        throw new ClusterException(
            "%s has format %d, and this Starlane reads format %d. Use the version that wrote it, or another folder."
                .formatted(file(), format, FORMAT));
      }
      List<StoredObject> objects = new ArrayList<>();
      long version = state.required("version").asLong();
      checkArgument(version > 0, "its version is not a positive number");
      checkArgument(state.required("objects").isArray(), "its objects are not a list");
      for (JsonNode entry : state.required("objects")) {
        JsonNode metadata = entry.requiredAt("/object/metadata");
        Address address =
            new Address(
                entry.required("resource").asText(),
                metadata.path("namespace").asText(),
                metadata.required("name").asText());
        StoredObject object = new StoredObject(address, (ObjectNode) entry.required("object"));
        checkArgument(UID.matcher(object.uid()).matches(), "%s has no valid UID", address);
        long written = metadata.path("resourceVersion").asLong();
        checkArgument(written > 0 && written <= version, "%s has no valid version", address);
        Admission.check(object);
        objects.add(object);
      }
      savedVersion = version;
      return new ObjectStore.Listing(version, objects);
    } catch (IOException | IllegalArgumentException | ApiRefusal e) {
      throw new ClusterException(
          "%s cannot be read: %s. Restore it, or use another folder."
              .formatted(file(), e.getMessage()),
          e);
    }
  }

  /** Replaces the file in one move, so a crash leaves the old state or the new. */
  synchronized void save(ObjectStore store) {
    ObjectStore.Listing listing = store.everything();
    if (listing.version() == savedVersion || !lock.isOpen()) {
      return;
    }
    ObjectNode state = Json.object().put("format", FORMAT).put("version", listing.version());
    ArrayNode objects = state.putArray("objects");
    for (StoredObject object : listing.objects()) {
      objects.addObject().put("resource", object.address().resource()).set("object", object.json());
    }
    Path next = folder.resolve("cluster.json.new");
    try {
      try (FileChannel out = FileChannel.open(next, CREATE, WRITE, TRUNCATE_EXISTING)) {
        // Outputs and Secrets are in it.
        Files.setPosixFilePermissions(next, PosixFilePermissions.fromString("rw-------"));
        ByteBuffer bytes = ByteBuffer.wrap(Json.write(state).getBytes(UTF_8));
        while (bytes.hasRemaining()) {
          out.write(bytes);
        }
        out.force(true);
      }
      Files.move(next, file(), StandardCopyOption.ATOMIC_MOVE);
      savedVersion = listing.version();
    } catch (IOException e) {
      throw new ClusterException("cannot save " + file() + ": " + e.getMessage(), e);
    }
  }

  @Override
  public synchronized void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new ClusterException("cannot unlock " + folder + ": " + e.getMessage(), e);
    } finally {
      HELD.remove(folder);
    }
  }

  private Path file() {
    return folder.resolve(FILE);
  }
}
