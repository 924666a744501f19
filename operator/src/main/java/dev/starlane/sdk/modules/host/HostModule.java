package dev.starlane.sdk.modules.host;

import com.google.common.collect.ImmutableMap;
import dev.starlane.sdk.host.Host;
import dev.starlane.sdk.host.ModuleContext;
import dev.starlane.sdk.host.ScriptedRules;
import dev.starlane.sdk.host.SdkModule;
import java.util.Map;
import java.util.Optional;

/**
 * The {@code host} module. Its effect is the {@link Host} itself, since other modules need commands
 * and files too: the runner has the real one, and {@code starlane test} one with files in memory.
 */
public final class HostModule implements SdkModule {
  @Override
  public String name() {
    return "host";
  }

  @Override
  public Object builtins(ModuleContext context) {
    return new HostBuiltins(context);
  }

  @Override
  public Map<String, String> globals() {
    return ImmutableMap.of(
        "shell", "shell",
        "read", "read_file",
        "write", "write_file",
        "read_dir", "read_dir",
        "is_dir", "is_dir",
        "pwd", "pwd",
        "env", "env",
        "os", "os",
        "arch", "arch");
  }

  @Override
  public Optional<Object> testMethods(ScriptedRules rules) {
    return Optional.of(new FakeShell.TestMethods(rules));
  }
}
