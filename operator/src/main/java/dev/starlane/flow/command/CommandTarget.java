package dev.starlane.flow.command;

import dev.starlane.api.Gate;
import dev.starlane.api.Keys;
import dev.starlane.flow.status.Progress;
import dev.starlane.text.ShellWords;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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

  /** The command for this object with which a message ends, if it ends with one. */
  public Optional<Suggestion> offerIn(String message) {
    int start = message.lastIndexOf(lead());
    if (start < 0) {
      return Optional.empty();
    }
    String annotation = ShellWords.unquote(message.substring(start + lead().length())).orElse("");
    return Stream.of(CommandKind.values())
        .filter(each -> annotation.startsWith(each.key() + "="))
        .map(each -> new Suggestion(each, annotation.substring(each.key().length() + 1)))
        .findFirst();
  }

  /** The kubectl command that sets an annotation. */
  public String annotate(String key, String value) {
    return lead() + ShellWords.quoteIfNeeded(key + "=" + value);
  }

  private String lead() {
    return "kubectl annotate -n %s %s %s --overwrite ".formatted(namespace, kind, name);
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
