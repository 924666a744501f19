package dev.starlane.cli.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.cli.terminal.Printable;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.flow.ref.ResolvedRef;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code starlane get}. */
@Command(
    name = "get",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Print the value that a ref points at.")
public final class GetCommand implements Callable<Integer> {
  @Parameters(paramLabel = "REF", description = "Such as shop/@/deploy/staging#output/url.")
  String ref = "";

  @Mixin ClusterFlags flags = new ClusterFlags();

  @Override
  public Integer call() {
    return ClusterSession.run(
        flags,
        false,
        session -> {
          if (!session.catchUp()) {
            return ExitCode.INTERRUPTED;
          }
          ResolvedRef found = dev.starlane.client.ClusterRefs.get(session.client(), ref);
          JsonNode value = found.value();
          if (value == null) {
            session.screen().warn("starlane: " + ref + " has no value: " + found.cause());
            return ExitCode.FAILED;
          }
          if (value.isTextual() && !flags.json()) {
            // A script gets the very text.
            flags
                .line()
                .getOut()
                .println(Screen.onTerminal() ? Printable.text(value.asText()) : value.asText());
          } else {
            session.printJson(value);
          }
          return ExitCode.SUCCEEDED;
        });
  }
}
