package dev.starlane.testing;

import java.util.ArrayList;
import java.util.List;

/** Things that steps did, in order, each with the number of its release. */
final class History {
  private record Entry(int release, String text) {}

  private final List<Entry> entries = new ArrayList<>();

  void add(int release, String text) {
    entries.add(new Entry(release, text));
  }

  List<String> of(int release) {
    return entries.stream().filter(it -> it.release() == release).map(Entry::text).toList();
  }

  List<String> all() {
    return entries.stream().map(Entry::text).toList();
  }

  /** Each as {@code NUMBER/TEXT}. */
  List<String> numbered() {
    return entries.stream().map(it -> it.release() + "/" + it.text()).toList();
  }
}
