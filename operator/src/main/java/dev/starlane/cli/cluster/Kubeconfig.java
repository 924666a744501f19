package dev.starlane.cli.cluster;

import com.google.common.base.Strings;
import dev.starlane.source.UsageException;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Connects to the cluster that kubectl would, given the same flags. */
final class Kubeconfig {
  private Kubeconfig() {}

  static KubernetesClient connect(ClusterFlags flags) {
    Config config = read(flags);
    String found = config.getCurrentContext() == null ? null : config.getCurrentContext().getName();
    // The library falls back on the current context, which may be production.
    if (flags.context != null && !flags.context.equals(found)) {
      throw new UsageException(
          "the kubeconfig has no context \"%s\". It has: %s"
              .formatted(
                  flags.context,
                  config.getContexts().stream()
                      .map(it -> it.getName())
                      .collect(Collectors.joining(", "))));
    }
    boolean inPod = flags.kubeconfig == null && System.getenv("KUBERNETES_SERVICE_HOST") != null;
    if (found == null && !inPod) {
      throw new UsageException(
          "no kubeconfig context is set. Give --kubeconfig or --context for a cluster, or --state DIR for what starlane run has kept.");
    }
    String namespace = flags.namespace == null ? config.getNamespace() : flags.namespace;
    // A write that is repeated after a lost reply could give a command twice.
    Config chosen =
        new ConfigBuilder(config)
            .withNamespace(Strings.isNullOrEmpty(namespace) ? "default" : namespace)
            .withRequestRetryBackoffLimit(0)
            .build();
    return new KubernetesClientBuilder().withConfig(chosen).build();
  }

  private static Config read(ClusterFlags flags) {
    Path file = flags.kubeconfig;
    if (file != null && !(Files.isRegularFile(file) && Files.isReadable(file))) {
      throw new UsageException(file + ": there is no file here that you may read");
    }
    try {
      return file == null
          ? Config.autoConfigure(flags.context)
          : Config.fromKubeconfig(flags.context, file.toAbsolutePath().toFile());
    } catch (RuntimeException e) {
      // A parser's message quotes the file, which holds credentials.
      throw new UsageException(
          (file == null ? "the kubeconfig" : file)
              + " is not a valid kubeconfig. kubectl config view tells why.");
    }
  }
}
