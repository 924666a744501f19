package dev.starlane.sdk.modules;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.value.BuiltinModule;
import dev.starlane.sdk.host.ModuleContext;
import dev.starlane.sdk.host.ScriptedRules;
import dev.starlane.sdk.host.SdkModule;
import dev.starlane.sdk.modules.host.HostModule;
import dev.starlane.sdk.modules.http.HttpModule;
import dev.starlane.sdk.modules.kube.KubeModule;
import java.util.Map;
import net.starlark.java.eval.Starlark;

/** The built-in modules. A new one is a folder beside this file, and an entry in the list. */
public final class SdkModules {
  public static final ImmutableList<SdkModule> ALL =
      ImmutableList.of(new HostModule(), new HttpModule(), new KubeModule());

  private SdkModules() {}

  /** What the modules give a package: each under its name, and the members that are also global. */
  public static Map<String, Object> names(ModuleContext context) {
    ImmutableMap.Builder<String, Object> names = ImmutableMap.builder();
    for (SdkModule module : ALL) {
      BuiltinModule members = new BuiltinModule(module.name(), module.builtins(context));
      names.put(module.name(), members);
      module
          .globals()
          .forEach((name, member) -> names.put(name, requireNonNull(members.getValue(member))));
    }
    return names.buildOrThrow();
  }

  /** What the modules add to a test's {@code t}. */
  public static ImmutableMap<String, Object> testMethods(ScriptedRules rules) {
    ImmutableMap.Builder<String, Object> methods = ImmutableMap.builder();
    ALL.forEach(
        module -> module.testMethods(rules).ifPresent(own -> Starlark.addMethods(methods, own)));
    return methods.buildOrThrow();
  }
}
