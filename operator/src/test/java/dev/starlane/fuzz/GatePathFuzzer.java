package dev.starlane.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.flow.command.GatePath;

/** Text is refused with a message, or is a path whose own spelling reads back as it. */
public final class GatePathFuzzer {
  private GatePathFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    GatePath path;
    try {
      path = GatePath.parse(new String(data, UTF_8));
    } catch (IllegalArgumentException e) {
      assertThat(e.getMessage()).contains("is not a path: ");
      return;
    }
    assertThat(GatePath.parse(path.toString())).isEqualTo(path);
  }
}
