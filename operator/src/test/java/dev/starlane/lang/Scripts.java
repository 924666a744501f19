package dev.starlane.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.starlane.lang.source.ScriptException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs Starlark text as {@code main.star}, beside any other files, and keeps what it prints. */
final class Scripts {
  private final Map<String, byte[]> files = new LinkedHashMap<>();
  private final List<String> printed = new ArrayList<>();
  final Interpreter interpreter;

  Scripts(String main) {
    this(main, Map.of());
  }

  Scripts(String main, Map<String, Object> predeclared) {
    interpreter = new Interpreter(files, predeclared, printed::add);
    with("main.star", main);
  }

  Scripts with(String path, String text) {
    return with(path, text.getBytes(StandardCharsets.UTF_8));
  }

  Scripts with(String path, byte[] bytes) {
    files.put(path, bytes);
    return this;
  }

  LoadedModule load() throws ScriptException {
    return interpreter.load("main.star");
  }

  List<String> output() throws ScriptException {
    load();
    return printed;
  }

  ScriptException error() {
    ScriptException error = catchThrowableOfType(ScriptException.class, this::load);
    assertThat(error).as("the script's error").isNotNull();
    return error;
  }
}
