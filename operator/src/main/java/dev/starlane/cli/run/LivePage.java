package dev.starlane.cli.run;

import dev.starlane.cli.terminal.ErrorMessages;
import dev.starlane.cli.terminal.Screen;
import dev.starlane.source.UsageException;
import dev.starlane.web.PageServer;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;

/** Serves the page for {@code starlane run --ui} and {@code starlane ui}. */
public final class LivePage {
  private LivePage() {}

  public static PageServer open(KubernetesClient client, int port, boolean embedded) {
    try {
      return new PageServer(
          client,
          port,
          embedded,
          error ->
              error instanceof KubernetesClientException refusal
                  ? ErrorMessages.explain(refusal, client)
                  : ErrorMessages.describe(error));
    } catch (IOException e) {
      throw new UsageException(
          "cannot serve the page on port " + port + ": " + ErrorMessages.describe(e));
    }
  }

  public static void announce(PageServer page, Screen screen) {
    screen.print(
        Screen.Style.NOTICE,
        "Open " + page.address() + "\nWhoever has this address acts as you. Ctrl-C stops it.");
  }
}
