package dev.starlane.flow.release;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import com.google.errorprone.annotations.FormatMethod;
import dev.starlane.api.Reasons;
import dev.starlane.api.SourceFolder;
import dev.starlane.api.SourceSpec;
import dev.starlane.flow.pass.ConfigMapKeys;
import dev.starlane.flow.pass.View;
import dev.starlane.plan.Limits;
import dev.starlane.plan.Source;
import dev.starlane.text.SlashPaths;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Puts a package's files together from its ConfigMaps. */
final class SourceAssembly {
  /** A package's files, or why they cannot be read. */
  record Reading(@Nullable Source source, View.@Nullable Refusal problem) {}

  private static final class Invalid extends Exception {
    private static final long serialVersionUID = 1L;

    @FormatMethod
    Invalid(String format, Object... arguments) {
      super(String.format(format, arguments));
    }
  }

  private final SortedMap<String, byte[]> files = new TreeMap<>();
  private final Map<String, String> origins = new HashMap<>();
  private long size;

  private SourceAssembly() {}

  static Reading read(SourceSpec spec, Function<String, Optional<ConfigMap>> maps) {
    SourceAssembly assembly = new SourceAssembly();
    try {
      for (SourceFolder folder : spec.configMaps()) {
        ConfigMap map = maps.apply(folder.name()).orElse(null);
        if (map == null) {
          return problem(
              Reasons.SOURCE_MISSING,
              "ConfigMap %s does not exist in this namespace; create it, or correct spec.source.configMaps"
                  .formatted(folder.name()));
        }
        assembly.add(folder, map);
      }
      assembly.checkFolders();
      return new Reading(new Source(assembly.entry(spec.entry()), assembly.files), null);
    } catch (Invalid invalid) {
      return problem(Reasons.SOURCE_INVALID, requireNonNullElse(invalid.getMessage(), ""));
    }
  }

  private static Reading problem(String reason, String message) {
    return new Reading(null, new View.Refusal(reason, message));
  }

  private void add(SourceFolder folder, ConfigMap map) throws Invalid {
    for (String key : Sets.union(map.getData().keySet(), map.getBinaryData().keySet())) {
      String name = folder.files().getOrDefault(key, key);
      String path = normal(folder.path().isEmpty() ? name : folder.path() + "/" + name);
      String other = origins.put(path, folder.name());
      if (other != null) {
        throw new Invalid(
            "the file %s comes from both ConfigMap %s and ConfigMap %s",
            path, other, folder.name());
      }
      byte[] content = ConfigMapKeys.bytes(map, key);
      files.put(path, content);
      size += content.length;
      if (size > Limits.SOURCE_BYTES) {
        throw new Invalid(
            "with %s the source is over the limit of %d KiB; use spec.checkout or an image for large files",
            path, Limits.SOURCE_BYTES / 1024);
      }
    }
  }

  private void checkFolders() throws Invalid {
    for (String path : files.keySet()) {
      SortedMap<String, byte[]> after = files.tailMap(path + "/");
      if (!after.isEmpty() && after.firstKey().startsWith(path + "/")) {
        throw new Invalid("%s is both a file and the folder of %s", path, after.firstKey());
      }
    }
  }

  private String entry(String given) throws Invalid {
    List<String> candidates = files.keySet().stream().filter(Source::isEntry).toList();
    String found =
        candidates.isEmpty()
            ? "no *" + Source.ENTRY_SUFFIX + " file"
            : String.join(", ", Iterables.limit(candidates, 10));
    if (!given.isEmpty()) {
      if (!files.containsKey(normal(given))) {
        throw new Invalid(
            "spec.source.entry is %s, which is not in the source. It has %s", given, found);
      }
      return normal(given);
    }
    if (files.containsKey(Source.DEFAULT_ENTRY)) {
      return Source.DEFAULT_ENTRY;
    }
    if (candidates.size() != 1) {
      throw new Invalid(
          "the source has no %s; set spec.source.entry. It has %s", Source.DEFAULT_ENTRY, found);
    }
    return candidates.get(0);
  }

  private static String normal(String path) throws Invalid {
    List<String> parts = SlashPaths.parts(path);
    if (path.startsWith("/")
        || parts.isEmpty()
        || parts.contains("..")
        || path.indexOf('\0') >= 0) {
      throw new Invalid(
          "spec.source gives the path \"%s\", which is not inside the source root", path);
    }
    return String.join("/", parts);
  }
}
