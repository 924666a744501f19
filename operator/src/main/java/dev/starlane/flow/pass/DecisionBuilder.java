package dev.starlane.flow.pass;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Names;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.StoredValue;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One decision in the making: its subject, what is observed, and the effects so far. */
public final class DecisionBuilder {
  private final ObjectMeta subject;
  private final View view;
  private final Moment moment;
  private final List<Effect> effects = new ArrayList<>();
  private @Nullable Instant lookAgainAt;

  public DecisionBuilder(HasMetadata subject, View view, Moment moment) {
    this.subject = subject.getMetadata();
    this.view = view;
    this.moment = moment;
  }

  public ObjectMeta subject() {
    return subject;
  }

  public long generation() {
    return requireNonNullElse(subject.getGeneration(), 0L);
  }

  public View view() {
    return view;
  }

  public Instant now() {
    return moment.now();
  }

  public boolean podSettingsApply() {
    return moment.podSettingsApply();
  }

  public void add(Effect effect) {
    effects.add(effect);
  }

  /** Whether the time has come. If not, there will be a pass when it has. */
  public boolean hasReached(Instant time) {
    if (moment.hasReached(time)) {
      return true;
    }
    if (lookAgainAt == null || time.isBefore(lookAgainAt)) {
      lookAgainAt = time;
    }
    return false;
  }

  public boolean waitIsOver(Instant wakeAt) {
    return moment.skipWaits() || hasReached(wakeAt);
  }

  /** The UID of what the preparation made; empty until it has been carried out. */
  public Optional<String> prepare(Effect.Preparation preparation) throws BlockedException {
    Optional<View.Refusal> refusal = view.refusal(preparation.name());
    if (refusal.isPresent()) {
      throw new BlockedException(refusal.get());
    }
    effects.add(preparation);
    return view.made(preparation.name());
  }

  /**
   * A large value's name holds the subject's version. Only the status written over that version can
   * begin to refer to it, so once a later status does not, it is safe to delete.
   */
  public StoredValue keep(String json, StatusBudget budget) throws BlockedException {
    if (json.getBytes(UTF_8).length <= budget.inlineBytes()) {
      return StoredValue.inline(json);
    }
    String name =
        Names.derived(
            List.of(subject.getName(), "value"),
            List.of(subject.getUid(), subject.getResourceVersion(), json));
    prepare(new Effect.StoreValue(name, json));
    return new StoredValue(null, name);
  }

  /** Its name is tied to the subject's version, as a large value's is. Empty until it is stored. */
  public Optional<String> keep(Snapshot snapshot, StoredPlan storedPlan) throws BlockedException {
    String name =
        Names.derived(
            List.of(snapshot.packageName(), "" + snapshot.number(), "snapshot"),
            List.of(
                subject.getUid(),
                subject.getResourceVersion(),
                snapshot.digest(),
                Json.write(storedPlan)));
    return prepare(new Effect.StoreSnapshot(name, snapshot, storedPlan)).map(uid -> name);
  }

  /** For what no watch reports. */
  void lookAgainIn(Duration time) {
    hasReached(now().plus(time));
  }

  public void announce(boolean warning, String reason, String message) {
    effects.add(new Effect.Announce(warning, reason, StatusMessages.clip(message, 1000)));
  }

  public <S> Decision<S> decided(S status) {
    return new Decision<>(status, List.copyOf(effects), lookAgainAt);
  }
}
