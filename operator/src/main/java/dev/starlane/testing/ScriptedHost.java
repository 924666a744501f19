package dev.starlane.testing;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.source.ScriptException;
import dev.starlane.lang.value.Struct;
import dev.starlane.lang.value.ValueText;
import dev.starlane.plan.Json;
import dev.starlane.plan.Source;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.ModuleWithEffect;
import dev.starlane.sdk.host.ScriptedAnswers;
import dev.starlane.sdk.host.Secrets;
import dev.starlane.sdk.host.ShellCommand;
import dev.starlane.sdk.host.ShellResult;
import dev.starlane.sdk.modules.host.FakeShell;
import dev.starlane.sdk.value.JsonValues;
import dev.starlane.text.SlashPaths;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import net.starlark.java.eval.EvalException;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkCallable;
import org.jspecify.annotations.Nullable;

/** The host of one step. As in a pod, it begins with a fresh copy of the source. */
final class ScriptedHost implements Host, ScriptedAnswers {
  /** The kind of rule that is about a whole step. */
  static final String STEP = "step";

  private static final String ROOT = "workspace/";

  private final ScriptedWorld world;
  private final TestRun testRun;
  private final ReleaseLog log;
  private final String work;
  private final String folder;
  private final NavigableMap<String, byte[]> files = new TreeMap<>();
  private final Secrets secrets = new Secrets();
  private @Nullable String unscripted;
  private @Nullable Mishap mishap;

  ScriptedHost(ScriptedWorld world, TestRun testRun, ReleaseLog log, Source source, String work) {
    this.world = world;
    this.testRun = testRun;
    this.log = log;
    this.work = work;
    this.folder = SlashPaths.folderOf(ROOT + source.entry());
    source.files().forEach((path, bytes) -> files.put(ROOT + path, bytes));
    world.files.forEach(this::place);
  }

  /** What to say of an effect that no rule matched. */
  Optional<String> unscripted() {
    return Optional.ofNullable(unscripted);
  }

  Optional<Mishap> mishap() {
    return Optional.ofNullable(mishap);
  }

  /** Throws if a {@code t.step} keeps the step's code from running. */
  void begin(String label, String function) throws IOException {
    Rule rule = world.rule(STEP, label).orElse(null);
    if (rule != null) {
      ask(rule, label, Map.of("function", function), ScriptedHost::requireNone);
    }
  }

  private static Object requireNone(Object answer) throws EvalException {
    if (answer != Starlark.NONE) {
      throw Starlark.errorf(
          "an answer of t.step is t.error(...), t.hang(), t.time_out(), t.lose_pod() or None, but got %s",
          Starlark.type(answer));
    }
    return answer;
  }

  void place(String path, byte[] content) {
    files.put(fromRoot(path), content);
  }

  @Override
  public ShellResult shell(ShellCommand command) throws IOException {
    ShellResult result = new FakeShell(this).run(command);
    if (!command.mute()) {
      result.combinedOutput().lines().forEach(this::print);
    }
    return result;
  }

  @Override
  public <E> E effect(ModuleWithEffect<E> module) {
    return module.fake(this);
  }

  @Override
  public <T> T answer(String kind, String text, Map<String, Object> details, Reader<T> reader)
      throws IOException {
    log.addEffect(text);
    Rule rule = world.rule(kind, text).orElse(null);
    if (rule == null) {
      unscripted =
          "it is not scripted; add t.%s(%s)".formatted(kind, ValueText.repr(secrets.mask(text)));
      throw new IOException(unscripted);
    }
    return ask(rule, text, details, reader);
  }

  private <T> T ask(Rule rule, String text, Map<String, Object> details, Reader<T> reader)
      throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>(ImmutableMap.of("text", text, "work", work));
    details.forEach((name, value) -> fields.put(name, JsonValues.frozenValue(Json.write(value))));
    Struct call = Struct.of(fields);
    try {
      Object answer = rule.answer(call);
      if (answer instanceof StarlarkCallable) {
        answer = testRun.call(answer, call);
      }
      if (answer instanceof Rule.Breakage breakage) {
        throw new IOException(breakage.message());
      }
      if (answer instanceof Mishap befallen) {
        mishap = befallen;
        // As when a real step is told to stop, continue_on_error lets this one through.
        throw new InterruptedIOException("the step got no further");
      }
      return reader.read(answer);
    } catch (ScriptException e) {
      throw failTest(e);
    } catch (EvalException e) {
      throw failTest(new ScriptException(rule.position(), String.valueOf(e.getMessage())));
    }
  }

  private IOException failTest(ScriptException cause) {
    testRun.fail(new EvalException(cause.getMessage(), cause));
    return new IOException(cause.reason(), cause);
  }

  @Override
  public byte[] readFile(String path) throws IOException {
    byte[] content = files.get(fromRoot(path));
    if (content == null) {
      throw new IOException(
          isDir(path)
              ? "it is a folder"
              : "no such file; t.file() stands in for one that a command makes");
    }
    return content;
  }

  @Override
  public void writeFile(String path, byte[] content) throws IOException {
    String target = fromRoot(path);
    if (isDir(path)) {
      throw new IOException("it is a folder");
    }
    for (int slash = target.indexOf('/', 1); slash > 0; slash = target.indexOf('/', slash + 1)) {
      if (files.containsKey(target.substring(0, slash))) {
        throw new IOException("/" + target.substring(0, slash) + " is a file");
      }
    }
    files.put(target, content);
    log.written.put(
        target.startsWith(folder) ? target.substring(folder.length()) : "/" + target,
        new String(content, StandardCharsets.UTF_8));
  }

  @Override
  public List<String> readDir(String path) throws IOException {
    List<String> names = namesIn(path);
    if (names.isEmpty()) {
      throw new IOException(files.containsKey(fromRoot(path)) ? "it is a file" : "no such folder");
    }
    return names;
  }

  @Override
  public boolean isDir(String path) {
    return !namesIn(path).isEmpty();
  }

  @Override
  public String pwd() {
    return "/" + SlashPaths.normalize(folder);
  }

  @Override
  public Map<String, String> env() {
    return Map.copyOf(world.variables);
  }

  @Override
  public String os() {
    return "linux";
  }

  @Override
  public String arch() {
    return "amd64";
  }

  @Override
  public Secrets secrets() {
    return secrets;
  }

  @Override
  public void print(String text) {
    String masked = secrets.mask(text);
    log.printed.add(masked);
    testRun.print("[" + work + "] " + masked);
  }

  private List<String> namesIn(String path) {
    return SlashPaths.namesIn(files, fromRoot(path));
  }

  /** Files are kept by their paths from the root, with no slash in front. */
  private String fromRoot(String path) {
    return SlashPaths.normalize(path.startsWith("/") ? path : folder + path);
  }
}
