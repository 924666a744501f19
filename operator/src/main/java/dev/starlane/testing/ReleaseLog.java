package dev.starlane.testing;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the steps of one release have done. All releases of a test share the two histories. */
final class ReleaseLog {
  final Map<String, String> written = new LinkedHashMap<>();
  final Transcript printed = new Transcript();
  private final int number;
  private final History steps;
  private final History effects;

  ReleaseLog(int number, History steps, History effects) {
    this.number = number;
    this.steps = steps;
    this.effects = effects;
  }

  void addStep(String label) {
    steps.add(number, label);
  }

  void addEffect(String text) {
    effects.add(number, text);
  }

  List<String> steps() {
    return steps.of(number);
  }

  List<String> effects() {
    return effects.of(number);
  }
}
