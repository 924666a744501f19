package dev.starlane.controller.queue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.SetMultimap;
import dev.starlane.api.CommandLog;
import dev.starlane.api.Deployment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.controller.cleanup.SnapshotSweep;
import dev.starlane.controller.store.Key;
import dev.starlane.flow.command.Command;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.CustomResource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls for passes when objects change. A pass subscribes to each thing before it reads it, so no
 * change can slip between the two, and no list of who depends on what has to be kept right by hand.
 */
public final class Triggers {
  private static final int MOST_OVERWRITTEN = 100;

  private final BiConsumer<Key, News> callPass;
  private final Slots slots;
  private final Consumer<Key> gone;
  private final SetMultimap<Topic, Key> readers = HashMultimap.create(16, 1);
  private final Map<Key, Set<Topic>> topics = new HashMap<>();
  private final ListMultimap<Key, Command> overwritten = ArrayListMultimap.create();

  public Triggers(BiConsumer<Key, News> callPass, Consumer<Key> gone, StepLimits limits) {
    this.gone = gone;
    this.callPass = callPass;
    this.slots = new Slots(limits, key -> callPass.accept(key, News.PROGRESS));
  }

  /** A cache calls this for each change, before any pass can read the new object. */
  public void changed(@Nullable HasMetadata before, @Nullable HasMetadata after) {
    HasMetadata object = after == null ? requireNonNull(before) : after;
    slots.changed(object, after == null);
    Set<Topic> touched = Topic.touched(before, after);
    Set<Key> due = new LinkedHashSet<>();
    synchronized (this) {
      touched.forEach(topic -> due.addAll(readers.get(topic)));
      if (object instanceof CustomResource<?, ?>) {
        due.add(Key.of(object));
        keepOverwritten(Key.of(object), before, after);
      }
    }
    if (after == null && due.remove(Key.of(object))) {
      retain(Key.of(object), Set.of());
      gone.accept(Key.of(object));
    }
    SnapshotSweep.dueAfter(before, after).ifPresent(due::add);
    News news = News.of(before, after);
    due.forEach(key -> callPass.accept(key, news));
  }

  public Slots slots() {
    return slots;
  }

  public void call(Key key) {
    callPass.accept(key, News.URGENT);
  }

  public synchronized void subscribe(Key key, Topic topic) {
    if (readers.put(topic, key)) {
      topics.computeIfAbsent(key, it -> new HashSet<>(4)).add(topic);
    }
  }

  /** Ends the subscriptions that a finished pass did not renew. */
  public synchronized void retain(Key key, Set<Topic> renewed) {
    Set<Topic> held = topics.getOrDefault(key, new HashSet<>());
    held.removeIf(topic -> !renewed.contains(topic) && readers.remove(topic, key));
    if (held.isEmpty()) {
      topics.remove(key);
    }
  }

  public synchronized List<Command> overwritten(Key key) {
    return List.copyOf(overwritten.get(key));
  }

  /** Each change shows the status as stored, so this also forgets what a status has recorded. */
  private void keepOverwritten(Key key, @Nullable HasMetadata before, @Nullable HasMetadata after) {
    if (before == null
        || after == null
        || !before.getMetadata().getUid().equals(after.getMetadata().getUid())) {
      overwritten.removeAll(key);
      return;
    }
    List<Command> kept = overwritten.get(key);
    kept.removeIf(command -> command.isReadIn(commandLog(after), after.getMetadata()));
    if (kept.size() < MOST_OVERWRITTEN) {
      kept.addAll(
          Command.lostBetween(before.getMetadata(), commandLog(before), after.getMetadata()));
    }
  }

  private static CommandLog commandLog(HasMetadata object) {
    CommandLog log = null;
    if (object instanceof Release release) {
      log = release.status().commands();
    } else if (object instanceof Phase phase) {
      log = phase.status().commands();
    } else if (object instanceof Deployment deployment) {
      log = deployment.status().commands();
    }
    return requireNonNullElse(log, CommandLog.EMPTY);
  }
}
