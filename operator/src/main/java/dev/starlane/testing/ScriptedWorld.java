package dev.starlane.testing;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The world as a test has described it to steps. */
final class ScriptedWorld {
  final List<Rule> rules = new ArrayList<>();
  final Map<String, String> variables = new LinkedHashMap<>();

  /** By the path that the test gave. */
  final Map<String, byte[]> files = new LinkedHashMap<>();

  /** A later rule overrides an earlier one. */
  Optional<Rule> rule(String kind, String text) {
    return Lists.reverse(rules).stream().filter(rule -> rule.matches(kind, text)).findFirst();
  }
}
