package dev.starlane.controller.pass;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Reasons;
import dev.starlane.flow.pass.View;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What came of one pass's effects, by the names of their objects. */
final class WriteResults {
  private final Map<String, View.Refusal> inherited;
  private final Map<String, String> made = new HashMap<>();
  private final Map<String, View.Refusal> refusedBefore = new HashMap<>();
  private final Map<String, View.Refusal> refusedAfter = new HashMap<>();

  /**
   * It inherits the refusals that came after the last pass had stored its status, so that this pass
   * can show them.
   */
  WriteResults(Map<String, View.Refusal> inherited) {
    this.inherited = inherited;
  }

  /** Empty when the failure is not the API server's "no", and trying again may help at once. */
  static Optional<View.Refusal> refusalIn(KubernetesClientException failure, String name) {
    if (!Set.of(400, 403, 413, 422).contains(failure.getCode())) {
      return Optional.empty();
    }
    String said = failure.getStatus() == null ? null : failure.getStatus().getMessage();
    // The name is left out, because it may differ at each try. The status would then change each
    // time, and each change would bring another try at once.
    String message =
        requireNonNullElse(said, "code " + failure.getCode())
            .replace(" \"" + name + "\"", "")
            .replace(name, "it");
    return Optional.of(
        new View.Refusal(Reasons.WRITE_REFUSED, "the API server refused: " + message));
  }

  boolean has(String name) {
    return made.containsKey(name) || refusedBefore.containsKey(name);
  }

  Optional<String> made(String name) {
    return Optional.ofNullable(made.get(name));
  }

  Optional<View.Refusal> refusal(String name) {
    return Optional.ofNullable(refusedBefore.getOrDefault(name, inherited.get(name)));
  }

  void prepared(String name, String uid) {
    made.put(name, uid);
  }

  void preparationRefused(String name, View.Refusal refusal) {
    refusedBefore.put(name, refusal);
  }

  void effectRefused(String name, View.Refusal refusal) {
    refusedAfter.put(name, refusal);
  }

  Map<String, View.Refusal> toInherit() {
    return Map.copyOf(refusedAfter);
  }

  boolean anyRefused() {
    return !refusedBefore.isEmpty() || !refusedAfter.isEmpty();
  }
}
