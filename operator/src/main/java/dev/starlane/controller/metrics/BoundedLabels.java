package dev.starlane.controller.metrics;

import io.micrometer.core.instrument.Tags;
import java.util.HashSet;
import java.util.Set;

/** Limits the number of series. Label sets beyond the limit all become {@code _other}. */
final class BoundedLabels {
  /** No namespace has this name. */
  private static final String OTHER = "_other";

  private final int most;
  private final Set<Tags> known = new HashSet<>();

  BoundedLabels(int most) {
    this.most = most;
  }

  synchronized Tags admit(Tags labels) {
    if (known.size() < most) {
      known.add(labels);
    }
    return known.contains(labels)
        ? labels
        : labels.stream()
            .map(label -> Tags.of(label.getKey(), OTHER))
            .reduce(Tags.empty(), Tags::and);
  }
}
