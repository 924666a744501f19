package dev.starlane.flow.command;

import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.text.ShellWords;

/** An object that takes commands, as kubectl names it. */
public record CommandTarget(String kind, String namespace, String name) {
  public static CommandTarget release(DecisionBuilder decision, String name) {
    return new CommandTarget("slr", decision.subject().getNamespace(), name);
  }

  public static CommandTarget deployment(DecisionBuilder decision, String name) {
    return new CommandTarget("sld", decision.subject().getNamespace(), name);
  }

  public String command(String key, String value) {
    return "kubectl annotate -n %s %s %s --overwrite %s"
        .formatted(namespace, kind, name, ShellWords.quoteIfNeeded(key + "=" + value));
  }
}
