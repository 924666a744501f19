package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Json;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.Source;
import dev.starlane.plan.StoredValue;
import dev.starlane.protocol.PodLayout;
import dev.starlane.protocol.Step;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Checks and tests a small package and runs a step of it, to learn which classes that loads. */
record PrecompileTrial(Path folder) {
  private static final String PACKAGE =
      """
      def build(build) -> typing.Any:
          found = host.shell(["echo", "%s @{}".format(build.number) % build.revision], mute = True)
          names = sorted([word.strip() for word in found.stdout.split(" ") if word])
          print(json.encode({"names": names}), host.env().get("HOME"))
          return handoff(build_more, memo = {"names": names, "count": len(names) + 1})

      def build_more(memo):
          return done({"image": memo["names"][0]})

      def up(environment, image: str):
          return wait(ask, "1m", on_abort = down)

      def ask():
          return approval(finish)

      def finish(environment):
          return done({"name": environment.name})

      def down():
          pass

      phase("build", work = [call(build, "build")])
      phase("ship", approval = "Ship?", work = [
          deploy(environment(name), up = up, down = down, inputs = {"image": ref("./call/build#output/image")})
          for name in ["a", "b"]
      ])
      """;

  private static final String TEST =
      """
      def test_release(t):
          t.equal(list(t.plan()), ["build", "ship"])
          t.shell("echo *", "image")
          release = t.release()
          release.approve()
          t.advance()
          t.equal(release.state, "Succeeded")
      """;

  /** The lines of a class list for {@code -Xshare:dump}. */
  Set<String> loadedClasses() throws IOException, InterruptedException {
    Path source = Files.createDirectory(folder.resolve("sample"));
    Files.writeString(source.resolve(Source.DEFAULT_ENTRY), PACKAGE);
    Files.writeString(source.resolve(Source.ROOT_MARKER), "");
    Files.writeString(source.resolve("release_test.star"), TEST);
    Set<String> lines = new LinkedHashSet<>(loadedBy(stepVariables(), PodLayout.MAIN_CLASS));
    for (String command : List.of("check", "test")) {
      lines.addAll(loadedBy(Map.of(), Main.class.getName(), command, source.toString()));
    }
    return lines;
  }

  /** Whether a JVM that maps this archive takes Starlane's own classes from it. */
  boolean startsFrom(Path archive) throws IOException, InterruptedException {
    String main = Main.class.getName();
    return java(
            Map.of(),
            List.of("-XX:SharedArchiveFile=" + archive, "-Xlog:class+load", main, "--version"))
        .contains(main + " source: shared objects file");
  }

  /** Runs a JVM like this one, on the same class path, and returns what it printed. */
  String java(Map<String, String> variables, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of("-cp", classPath()));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeIf(PodLayout::isReserved);
    builder.environment().putAll(variables);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("cannot precompile, because a trial run failed:\n" + output.strip());
    }
    return output;
  }

  /** The archive holds these paths, and must work from any folder. */
  private static String classPath() {
    return Splitter.on(File.pathSeparator)
        .splitToStream(System.getProperty("java.class.path"))
        .map(entry -> Path.of(entry).toAbsolutePath().toString())
        .collect(joining(File.pathSeparator));
  }

  private List<String> loadedBy(Map<String, String> variables, String... program)
      throws IOException, InterruptedException {
    Path list = Files.createTempFile(folder, "loaded", "");
    java(
        variables,
        Stream.concat(Stream.of("-XX:DumpLoadedClassList=" + list), Stream.of(program)).toList());
    // Each run numbers its classes from zero, and only other class loaders need the numbers.
    return Files.readAllLines(list).stream()
        .filter(line -> !line.contains(" source: "))
        .map(line -> line.replaceFirst(" id: \\d+$", ""))
        .toList();
  }

  private Map<String, String> stepVariables() throws IOException {
    Path root = folder.resolve("root");
    Source source =
        new Source(
            Source.DEFAULT_ENTRY,
            new TreeMap<>(Map.of(Source.DEFAULT_ENTRY, PACKAGE.getBytes(UTF_8))));
    Files.write(
        Files.createDirectories(root.resolve(PodLayout.SNAPSHOT_FOLDER)).resolve(Snapshot.KEY),
        new Snapshot("sample", 1, "1", source, Json.EMPTY_OBJECT, List.of()).toBytes());
    StoredValue none = StoredValue.EMPTY;
    FunctionRef function = new FunctionRef("build", null);
    Step step =
        new Step("", "build", "build", false, function, none, false, none, none, true, 600, null);
    return Map.of(
        PodLayout.STEP_VARIABLE,
        PodLayout.encode(step),
        PodLayout.ROOT_VARIABLE,
        root.toString(),
        PodLayout.TERMINATION_LOG_VARIABLE,
        folder.resolve("outcome").toString());
  }
}
