package dev.starlane.cli.cluster;

import dev.starlane.api.Release;
import dev.starlane.cli.run.LivePage;
import dev.starlane.cli.run.LocalRun;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.StopSignal;
import dev.starlane.source.UsageException;
import dev.starlane.web.PageServer;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code starlane ui}. */
@Command(
    name = "ui",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Serve a live page of the namespace's releases, on this machine only.")
public final class UiCommand implements Callable<Integer> {
  private static final int HIGHEST_PORT = 65_535;

  @Option(
      names = "--port",
      paramLabel = "NUMBER",
      description = "The port on 127.0.0.1. The default is any free one.")
  int port;

  @Mixin ClusterFlags flags = new ClusterFlags();

  @Override
  public Integer call() {
    if (port < 0 || port > HIGHEST_PORT) {
      throw new UsageException("--port takes a number from 0 to " + HIGHEST_PORT);
    }
    return ClusterSession.run(flags, true, this::serve);
  }

  private ExitCode serve(ClusterSession session) {
    // A cluster that cannot be read is an error here, and not a page that shows nothing.
    session.client().resources(Release.class).list();
    try (PageServer page = LivePage.open(session.client(), port, session.local().isPresent())) {
      if (flags.json()) {
        session.printJson(Map.of("address", page.address()));
      } else {
        LivePage.announce(page, session.screen());
      }
      session.local().ifPresentOrElse(LocalRun::attend, UiCommand::awaitSignal);
      return ExitCode.INTERRUPTED;
    }
  }

  private static void awaitSignal() {
    try (StopSignal stop = new StopSignal()) {
      stop.await();
    }
  }
}
