package dev.starlane.cli.cluster;

import dev.starlane.source.UsageException;
import dev.starlane.text.KubernetesNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Which cluster a command uses, and how it prints. */
final class ClusterFlags {
  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "The namespace. The default is the context's.")
  @Nullable String namespace;

  @Option(
      names = "--context",
      paramLabel = "NAME",
      description = "The kubeconfig context. The default is the current one.")
  @Nullable String context;

  @Option(
      names = "--kubeconfig",
      paramLabel = "FILE",
      description = "The default is KUBECONFIG, or else ~/.kube/config.")
  @Nullable Path kubeconfig;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Use the embedded cluster that starlane run keeps in this folder.")
  @Nullable Path state;

  @Option(names = "--skip-waits", description = "With --state, treat every timed wait as over.")
  boolean skipWaits;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "text|json",
      description = "What to print. The default is text.")
  String output = "text";

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec spec;

  boolean json() {
    return output.equals("json");
  }

  picocli.CommandLine line() {
    return Objects.requireNonNull(spec).commandLine();
  }

  /** The words that take another command to the same cluster. */
  List<String> words(@Nullable String inNamespace) {
    List<String> words = new ArrayList<>();
    BiConsumer<String, @Nullable Object> add =
        (flag, value) -> {
          if (value != null) {
            words.addAll(List.of(flag, value.toString()));
          }
        };
    add.accept("--state", state);
    add.accept("--kubeconfig", kubeconfig);
    add.accept("--context", context);
    add.accept("-n", inNamespace);
    return words;
  }

  void check() {
    if (!json() && !output.equals("text")) {
      throw new UsageException("-o takes text or json");
    }
    if (state == null && skipWaits) {
      throw new UsageException("--skip-waits needs --state: a cluster's waits cannot be skipped");
    }
    if (state != null && (namespace != null || context != null || kubeconfig != null)) {
      throw new UsageException(
          "--state takes the place of a cluster, so it cannot go with -n, --context or --kubeconfig");
    }
    if (state != null && state.toString().isEmpty()) {
      throw new UsageException("--state needs a folder");
    }
    if (namespace != null && !KubernetesNames.isDnsLabel(namespace)) {
      throw new UsageException("\"" + namespace + "\" cannot be the name of a namespace");
    }
  }
}
