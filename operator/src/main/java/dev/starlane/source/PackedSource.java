package dev.starlane.source;

import com.google.common.base.Utf8;
import dev.starlane.api.Names;
import dev.starlane.api.SourceFolder;
import dev.starlane.api.SourceSpec;
import dev.starlane.plan.Source;
import dev.starlane.text.KubernetesNames;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A source as one immutable ConfigMap for each folder. The same files always give the same objects.
 *
 * @param spec what a Release says to use those ConfigMaps
 */
public record PackedSource(List<ConfigMap> configMaps, SourceSpec spec) {
  private static final int MOST_FOLDERS = 500;

  public static PackedSource of(String packageName, Source source) {
    SortedMap<String, SortedMap<String, byte[]>> folders = new TreeMap<>();
    source
        .files()
        .forEach(
            (path, bytes) -> {
              int slash = path.lastIndexOf('/');
              folders
                  .computeIfAbsent(path.substring(0, Math.max(slash, 0)), folder -> new TreeMap<>())
                  .put(path.substring(slash + 1), bytes);
            });
    if (folders.size() > MOST_FOLDERS) {
      throw new UsageException(
          "%s: the source has files in %d folders, and the limit is %d."
              .formatted(packageName, folders.size(), MOST_FOLDERS));
    }
    List<ConfigMap> configMaps = new ArrayList<>();
    List<SourceFolder> references = new ArrayList<>();
    folders.forEach(
        (path, files) -> {
          String name =
              Names.derived(
                  List.of(packageName, path),
                  List.of(packageName, new Source(path, files).digest()));
          SortedMap<String, byte[]> byKey = new TreeMap<>();
          SortedMap<String, String> renamed = new TreeMap<>();
          files.forEach(
              (file, bytes) -> {
                String key = keyOf(file, files.keySet());
                byKey.put(key, bytes);
                if (!key.equals(file)) {
                  renamed.put(key, file);
                }
              });
          configMaps.add(configMap(name, byKey));
          references.add(new SourceFolder(name, path, renamed));
        });
    return new PackedSource(configMaps, new SourceSpec(source.entry(), references));
  }

  private static String keyOf(String file, Set<String> taken) {
    if (KubernetesNames.isConfigMapKey(file)) {
      return file;
    }
    String key = Names.derived(List.of(file), List.of(file));
    while (taken.contains(key)) {
      key += "_";
    }
    return key;
  }

  private static ConfigMap configMap(String name, SortedMap<String, byte[]> files) {
    ConfigMapBuilder map =
        new ConfigMapBuilder().withNewMetadata().withName(name).endMetadata().withImmutable(true);
    files.forEach(
        (key, bytes) -> {
          if (isText(bytes)) {
            map.addToData(key, new String(bytes, StandardCharsets.UTF_8));
          } else {
            map.addToBinaryData(key, Base64.getEncoder().encodeToString(bytes));
          }
        });
    return map.build();
  }

  private static boolean isText(byte[] bytes) {
    return Utf8.isWellFormed(bytes)
        && !com.google.common.primitives.Bytes.contains(bytes, (byte) 0);
  }
}
