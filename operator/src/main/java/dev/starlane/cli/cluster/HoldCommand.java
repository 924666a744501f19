package dev.starlane.cli.cluster;

import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.cli.terminal.Screen.Style;
import dev.starlane.client.Holds;
import dev.starlane.source.UsageException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that holds work back by a field of an Environment or a Release, or lets it go on. */
@Command(sortOptions = false, abbreviateSynopsis = true)
public abstract class HoldCommand implements Callable<Integer> {
  @Option(names = "--all", description = "All in the namespace, instead of one by name.")
  boolean all;

  @Mixin ClusterFlags flags = new ClusterFlags();

  abstract @Nullable String name();

  abstract List<Holds.Result> apply(Holds holds);

  /** Whether it lets work go on, which a state folder then runs to its end. */
  abstract boolean lifts();

  @Override
  public Integer call() {
    if (all == (name() != null)) {
      throw new UsageException(all ? "give a name or --all, not both" : "give a name, or --all");
    }
    return ClusterSession.run(
        flags,
        true,
        session -> {
          // The field is set before an embedded operator starts, so no due step gets ahead of it.
          List<Holds.Result> results = apply(new Holds(session.client()));
          print(session, results);
          ExitCode code =
              results.stream().allMatch(Holds.Result::accepted)
                  ? ExitCode.SUCCEEDED
                  : ExitCode.FAILED;
          if (lifts() && results.stream().anyMatch(Holds.Result::changed)) {
            return session.local().map(run -> code.orWorse(run.concludeAll())).orElse(code);
          }
          return session.catchUp() ? code : ExitCode.INTERRUPTED;
        });
  }

  private void print(ClusterSession session, List<Holds.Result> results) {
    if (flags.json()) {
      session.printJson(Map.of("answers", results));
      return;
    }
    Screen screen = session.screen();
    if (results.isEmpty()) {
      screen.warn(
          "There is nothing to %s in namespace %s."
              .formatted(flags.line().getCommandName(), session.client().getNamespace()));
    }
    for (Holds.Result result : results) {
      if (result.accepted()) {
        screen.print(
            result.changed() ? Style.GOOD : Style.QUIET,
            Printable.line(result.name() + ": " + result.message()));
      } else {
        screen.warn(
            "starlane: cannot %s %s: %s"
                .formatted(result.command(), result.name(), result.message()));
      }
    }
  }

  abstract static class OnEnvironment extends HoldCommand {
    @Parameters(
        paramLabel = "ENVIRONMENT",
        arity = "0..1",
        description = "Its spec.name or metadata.name.")
    @Nullable String environment;

    @Override
    @Nullable String name() {
      return environment;
    }
  }

  abstract static class OnPackage extends HoldCommand {
    @Parameters(paramLabel = "NAME", arity = "0..1", description = "A package.")
    @Nullable String packageName;

    @Override
    @Nullable String name() {
      return packageName;
    }
  }

  @Command(
      name = "freeze",
      description = "Keep new deploys out of an environment. It needs --reason.")
  public static final class Freeze extends OnEnvironment {
    @Option(
        names = "--reason",
        paramLabel = "TEXT",
        description = "Why. Whatever the freeze holds back shows it.")
    String reason = "";

    @Override
    public Integer call() {
      if (reason.isBlank()) {
        throw new UsageException("freeze needs --reason, which whatever it holds back will show");
      }
      return super.call();
    }

    @Override
    List<Holds.Result> apply(Holds holds) {
      return holds.freeze(name(), reason);
    }

    @Override
    boolean lifts() {
      return false;
    }
  }

  @Command(name = "unfreeze", description = "Let deploys into an environment again.")
  public static final class Unfreeze extends OnEnvironment {
    @Override
    List<Holds.Result> apply(Holds holds) {
      return holds.unfreeze(name());
    }

    @Override
    boolean lifts() {
      return true;
    }
  }

  @Command(name = "suspend", description = "Start no new step of a package.")
  public static final class Suspend extends OnPackage {
    @Override
    List<Holds.Result> apply(Holds holds) {
      return holds.suspend(name());
    }

    @Override
    boolean lifts() {
      return false;
    }
  }

  @Command(name = "resume", description = "Let a suspended package go on.")
  public static final class Resume extends OnPackage {
    @Override
    List<Holds.Result> apply(Holds holds) {
      return holds.resume(name());
    }

    @Override
    boolean lifts() {
      return true;
    }
  }
}
