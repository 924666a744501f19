package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.protocol.Precompiled;
import dev.starlane.source.UsageException;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/**
 * {@code starlane precompile}: makes a class data archive of what a {@link PrecompileTrial} loads.
 */
@Command(
    name = "precompile",
    description = "Make later commands and steps start sooner. It writes beside Starlane's jar.")
final class PrecompileCommand implements Callable<Integer> {
  /** The cause is JDK-8339460, and Java itself says nothing. */
  private static final String LEFT_OUT =
      "warning: Java left Starlane's own classes out of the archive, so it saves little time."
          + " Java 17 does so in a folder whose path has a space or an accent."
          + " Move %s to a plain path, and precompile again.";

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException, URISyntaxException {
    Path jar = Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    if (!Files.isRegularFile(jar)) {
      throw new UsageException("only a jar can be precompiled, and this runs from " + jar);
    }
    Path home = requireNonNull(jar.getParent());
    if (!Files.isWritable(home)) {
      throw new UsageException(home + ": permission denied. Run this as the folder's owner.");
    }
    Path archive = home.resolve("starlane.jsa");
    Path arguments = home.resolve(Precompiled.FILE);
    // On the same file system, so that a command that starts meanwhile sees whole files.
    Path scratch = Files.createTempDirectory(home, "precompile");
    try {
      PrecompileTrial trial = new PrecompileTrial(scratch);
      Path list = Files.write(scratch.resolve("classes"), trial.loadedClasses());
      Path dumped = scratch.resolve("archive");
      trial.java(
          Map.of(),
          List.of(
              "-Xshare:dump",
              "-XX:SharedClassListFile=" + list,
              "-XX:SharedArchiveFile=" + dumped));
      Files.move(dumped, archive, StandardCopyOption.ATOMIC_MOVE);
      Path text = Files.write(scratch.resolve("arguments"), argumentFile(archive, arguments));
      Files.move(text, arguments, StandardCopyOption.ATOMIC_MOVE);
      if (!trial.startsFrom(archive)) {
        requireNonNull(spec).commandLine().getErr().println(LEFT_OUT.formatted(home));
      }
    } finally {
      MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    requireNonNull(spec).commandLine().getOut().println("Wrote " + archive);
    return ExitCode.SUCCEEDED.number();
  }

  static List<String> argumentFile(Path archive, Path itself) {
    return Stream.of(
            "-XX:SharedArchiveFile=" + archive,
            "-D" + Precompiled.PROPERTY + "=" + itself,
            // Java 17 otherwise generates a class at a method's 15th call by reflection.
            "-Dsun.reflect.inflationThreshold=300",
            // Another Java, or another jar, runs without the archive and would say so there.
            "-Xlog:all=off:stdout")
        .map(word -> '"' + word.replace("\\", "\\\\").replace("\"", "\\\"") + '"')
        .toList();
  }
}
