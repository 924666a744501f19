package dev.starlane.flow.command;

import dev.starlane.flow.pass.Draft;
import dev.starlane.flow.status.Text;

/** An object that takes commands, as kubectl names it. */
public record Addressee(String kind, String namespace, String name) {
  public static Addressee release(Draft draft, String name) {
    return new Addressee("slr", draft.subject().getNamespace(), name);
  }

  public static Addressee deployment(Draft draft, String name) {
    return new Addressee("sld", draft.subject().getNamespace(), name);
  }

  public String command(String key, String value) {
    return "kubectl annotate -n %s %s %s --overwrite %s"
        .formatted(namespace, kind, name, Text.shellWord(key + "=" + value));
  }
}
