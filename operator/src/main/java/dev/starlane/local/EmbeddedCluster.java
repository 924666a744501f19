package dev.starlane.local;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.starlane.local.apiserver.ApiServer;
import dev.starlane.local.apiserver.ObjectStore;
import dev.starlane.local.disk.ClusterException;
import dev.starlane.local.disk.Folders;
import dev.starlane.local.disk.PodLogs;
import dev.starlane.local.node.LocalNode;
import dev.starlane.local.node.PodOutput;
import dev.starlane.local.node.ProcessLauncher;
import dev.starlane.protocol.PodLayout;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/** An API server and one node, inside this process. The caller runs the operator against it. */
public final class EmbeddedCluster implements AutoCloseable {
  /** Steps mostly wait on other programs, so there can be more of them than processors. */
  private static final int PROCESSES = Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

  private final ObjectStore store;
  private final ApiServer server;
  private final LocalNode node;
  private final KubernetesClient client;
  private final Deque<Runnable> closers;

  private EmbeddedCluster(
      ClusterOptions options, String mainClass, int processes, Deque<Runnable> closers) {
    this.closers = closers;
    Path given = options.state();
    StateFolder state = given == null ? null : StateFolder.open(given);
    if (state != null) {
      closers.push(state::close);
    }
    ObjectStore objects = new ObjectStore(state == null ? StateFolder.NEW_CLUSTER : state.load());
    store = objects;
    Runnable save = state == null ? () -> {} : () -> state.save(objects);
    closers.push(save);

    Path scratch = Folders.temporary();
    closers.push(() -> Folders.remove(scratch));
    ExecutorService threads =
        Executors.newCachedThreadPool(
            new ThreadFactoryBuilder().setDaemon(true).setNameFormat("cluster-%d").build());
    closers.push(threads::shutdown);
    // SLF4J prints a warning when a second thread logs while it is being set up.
    LoggerFactory.getILoggerFactory();
    // Loading the client's classes takes as long as starting the server.
    threads.execute(() -> connect("http://127.0.0.1", "").close());

    PodLogs logs = new PodLogs(state == null ? scratch : state.logs());
    server = new ApiServer(store, logs, threads);
    closers.push(server::close);
    client = connect(server.url(), server.token());
    closers.push(client::close);
    ProcessLauncher launcher =
        new ProcessLauncher(store, server, scratch, mainClass, options.inPlace());
    PodOutput output = new PodOutput(logs, options.output(), threads);
    node = new LocalNode(store, launcher, output, save, threads, processes);
    closers.push(node::close);
    node.start();
  }

  /** Throws {@link ClusterException} when the state folder is damaged, in use or out of reach. */
  public static EmbeddedCluster start(ClusterOptions options) {
    return start(options, PodLayout.MAIN_CLASS, PROCESSES);
  }

  /** Whether no cluster has been kept in the folder. One that is out of reach may hold one. */
  public static boolean keptNothingIn(Path folder) {
    return Files.notExists(folder.resolve(StateFolder.FILE));
  }

  static EmbeddedCluster start(ClusterOptions options, String mainClass, int processes) {
    Deque<Runnable> closers = new ArrayDeque<>();
    try {
      return new EmbeddedCluster(options, mainClass, processes, closers);
    } catch (RuntimeException e) {
      runAll(closers).ifPresent(e::addSuppressed);
      throw e;
    }
  }

  /**
   * A client in the namespace {@code default}, which is closed with the cluster. Its configuration
   * makes further ones.
   */
  public KubernetesClient client() {
    return client;
  }

  /**
   * Whether no Job is about to run or running, and every write has gone out to the watches. A
   * watcher may not have read it yet.
   */
  public boolean idle() {
    long version = store.version();
    return node.idle() && server.idle() && version == store.version();
  }

  /**
   * Stops the running steps and saves the state. Any thread may call it, more than once. Throws
   * {@link ClusterException} when the state cannot be saved.
   */
  @Override
  public synchronized void close() {
    Optional<RuntimeException> failure = runAll(closers);
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  /** Starts from nothing, so that neither a kubeconfig nor a proxy setting has any say. */
  private static KubernetesClient connect(String url, String token) {
    Config config =
        new ConfigBuilder(Config.empty())
            .withMasterUrl(url)
            .withOauthToken(token)
            .withNamespace("default")
            .withHttp2Disable(true)
            .build();
    return new KubernetesClientBuilder().withConfig(config).build();
  }

  /** Goes on after a failure, and returns the first. */
  private static Optional<RuntimeException> runAll(Deque<Runnable> closers) {
    List<RuntimeException> failures = new ArrayList<>();
    while (!closers.isEmpty()) {
      try {
        closers.pop().run();
      } catch (RuntimeException e) {
        failures.add(e);
      }
    }
    return failures.stream().findFirst();
  }
}
