package dev.starlane.cli.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.starlane.api.State;
import dev.starlane.cli.run.LocalRun;
import dev.starlane.cli.terminal.CommandHints;
import dev.starlane.cli.terminal.ErrorMessages;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Screen.Line;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.cli.terminal.StatusText;
import dev.starlane.client.PackageObjects;
import dev.starlane.client.PackageStatus;
import dev.starlane.client.RequestException;
import dev.starlane.source.UsageException;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code starlane status}. */
@Command(
    name = "status",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Show what is where, what is waiting and on whom.")
public final class StatusCommand implements Callable<Integer> {
  private static final Duration PAUSE = Duration.ofSeconds(1);

  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "A package. The default is all of them.")
  @Nullable String name;

  @Option(
      names = {"-w", "--watch"},
      description =
          "Show each change until everything has ended, and exit with 1 if something failed.")
  boolean watch;

  @Option(
      names = {"-A", "--all-namespaces"},
      description = "Show the packages of every namespace.")
  boolean everywhere;

  @Mixin ClusterFlags flags = new ClusterFlags();

  @Override
  public Integer call() {
    if (everywhere && (name != null || flags.namespace != null)) {
      throw new UsageException(
          "-A shows every package of every namespace, so it cannot go with a name or -n");
    }
    return ClusterSession.run(
        flags,
        watch,
        session -> {
          Optional<LocalRun> local = session.local();
          if (watch && local.isEmpty()) {
            return follow(session);
          }
          if (local.isPresent() && !local.get().settle(watch)) {
            return ExitCode.INTERRUPTED;
          }
          List<PackageStatus> packages = read(session);
          print(session, packages);
          return watch ? outcome(packages) : ExitCode.SUCCEEDED;
        });
  }

  private ExitCode follow(ClusterSession session) {
    List<PackageStatus> shown = read(session);
    print(session, shown);
    String trouble = "";
    boolean over = ended(shown);
    while (!over) {
      Uninterruptibles.sleepUninterruptibly(PAUSE);
      try {
        List<PackageStatus> now = read(session);
        trouble = "";
        if (!now.equals(shown)) {
          if (!flags.json()) {
            session.screen().turnPage();
          }
          print(session, now);
        }
        // A rollout that ends may set off a cascade, so wait until two readings agree.
        over = ended(now) && now.equals(shown);
        shown = now;
      } catch (RequestException gone) {
        session.screen().warn(name + " is gone.");
        return ExitCode.SUCCEEDED;
      } catch (KubernetesClientException e) {
        if (e.getCode() >= 400 && e.getCode() < 429) {
          throw e;
        }
        String cause = ErrorMessages.explain(e, session.client());
        if (!cause.equals(trouble)) {
          session.screen().warn("starlane: " + cause + ". Trying again.");
        }
        trouble = cause;
      }
    }
    return outcome(shown);
  }

  private static boolean ended(List<PackageStatus> packages) {
    return !packages.isEmpty()
        && packages.stream().flatMap(PackageStatus::states).allMatch(State::ended);
  }

  private static ExitCode outcome(List<PackageStatus> packages) {
    return packages.stream()
        .flatMap(PackageStatus::states)
        .map(ExitCode::of)
        .reduce(ExitCode.SUCCEEDED, ExitCode::orWorse);
  }

  private List<PackageStatus> read(ClusterSession session) {
    List<PackageObjects> packages =
        everywhere
            ? PackageObjects.inAllNamespaces(session.client())
            : name == null
                ? PackageObjects.all(session.client())
                : List.of(PackageObjects.named(session.client(), name));
    return packages.stream().map(PackageStatus::of).toList();
  }

  private void print(ClusterSession session, List<PackageStatus> packages) {
    if (flags.json()) {
      session.printJson(Map.of("packages", packages));
      return;
    }
    if (packages.isEmpty()) {
      session
          .screen()
          .warn(
              "There are no packages in %s."
                  .formatted(
                      everywhere
                          ? "any namespace"
                          : "namespace " + session.client().getNamespace()));
    }
    List<Line> lines = new ArrayList<>();
    for (PackageStatus status : packages) {
      if (!lines.isEmpty()) {
        lines.add(new Line(Style.PLAIN, ""));
      }
      CommandHints hints = everywhere ? session.hintsIn(status.namespace()) : session.hints();
      lines.addAll(new StatusText(status, hints, everywhere).lines());
    }
    lines.forEach(line -> session.screen().print(line.style(), line.text()));
  }
}
