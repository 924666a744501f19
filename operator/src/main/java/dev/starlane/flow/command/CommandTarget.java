package dev.starlane.flow.command;

import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.flow.status.Progress;
import dev.starlane.text.ShellWords;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.List;

/** An object that takes commands, as kubectl names it. */
public record CommandTarget(String kind, String namespace, String name) {
  public static CommandTarget release(ObjectMeta neighbour, String name) {
    return new CommandTarget("slr", neighbour.getNamespace(), name);
  }

  public static CommandTarget deployment(ObjectMeta deployment) {
    return new CommandTarget("sld", deployment.getNamespace(), deployment.getName());
  }

  /** The kubectl command that gives it. */
  public String command(Suggestion suggestion) {
    return annotate(suggestion.kind().key(), suggestion.value());
  }

  /** The kubectl command that sets an annotation. */
  public String annotate(String key, String value) {
    return "kubectl annotate -n %s %s %s --overwrite %s"
        .formatted(namespace, kind, name, ShellWords.quoteIfNeeded(key + "=" + value));
  }

  /** Gives each gate that has no command the one that opens it on this object. */
  public Progress withGateCommands(Progress progress) {
    List<Gate> gates =
        progress.gates().stream()
            .map(
                gate ->
                    gate.command().isEmpty()
                        ? gate.withCommand(annotate(Keys.APPROVE, gate.path()))
                        : gate)
            .toList();
    return new Progress(
        progress.state(), progress.reason(), progress.message(), gates, progress.wakeAt());
  }
}
