package dev.starlane.runner;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.starlane.protocol.PodLayout;
import dev.starlane.protocol.SidecarScript;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Where commands run. A local shell stands in for the sidecar. */
enum Place {
  DIRECT(),
  SH("/bin/sh"),
  BUSYBOX("/usr/bin/busybox", "sh"),
  BASH("/bin/bash", "--posix");

  private final String program;
  private final String option;

  Place(String... shell) {
    program = shell.length > 0 ? shell[0] : "";
    option = shell.length > 1 ? shell[1] : "+e";
  }

  /** Empty for {@link #DIRECT}. Skips the test on a machine without that shell, or /proc. */
  Optional<Process> startSidecar(Path root, Map<String, String> env) throws IOException {
    if (this == DIRECT) {
      return Optional.empty();
    }
    assumeTrue(Files.isExecutable(Path.of(program)) && Files.exists(Path.of("/proc/self/stat")));
    String pipes = root.resolve(PodLayout.PIPES_FOLDER).toString();
    ProcessBuilder builder =
        new ProcessBuilder(program, option, "-c", SidecarScript.TEXT, "sh", pipes);
    builder.environment().clear();
    builder.environment().put("PATH", "/usr/bin:/bin");
    builder.environment().putAll(env);
    return Optional.of(builder.start());
  }
}
