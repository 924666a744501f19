package dev.starlane.cli.terminal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A yes-or-no question on the terminal. Off a terminal the answer is no, and nothing is asked. */
public final class Prompt {
  private final Screen screen;
  private final StopSignal stop;
  private final BufferedReader in =
      new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));

  public Prompt(Screen screen, StopSignal stop) {
    this.screen = screen;
    this.stop = stop;
  }

  public boolean confirm(String question) {
    if (!Screen.onTerminal() || stop.received()) {
      return false;
    }
    // Reading a terminal cannot be interrupted, so another thread does it.
    CompletableFuture<Boolean> answer = CompletableFuture.supplyAsync(() -> read(question));
    while (!answer.isDone()) {
      if (stop.await(Duration.ofMillis(50))) {
        screen.print(Screen.Style.PLAIN, "");
        return false;
      }
    }
    return answer.join();
  }

  private boolean read(String question) {
    try {
      // What was typed before the question is no answer to it.
      while (in.ready() && in.read() >= 0) {
        Thread.onSpinWait();
      }
      screen.ask(question + " [y/N]");
      String line = in.readLine();
      if (line == null) {
        screen.print(Screen.Style.PLAIN, "");
      }
      return line != null && Set.of("y", "yes").contains(line.strip().toLowerCase(Locale.ROOT));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read the terminal", e);
    }
  }
}
