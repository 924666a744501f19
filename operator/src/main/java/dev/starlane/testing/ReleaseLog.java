package dev.starlane.testing;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the steps of one release have done. */
final class ReleaseLog {
  final List<String> steps = new ArrayList<>();
  final List<String> effects = new ArrayList<>();
  final Map<String, String> written = new LinkedHashMap<>();
  final Transcript printed = new Transcript();
}
