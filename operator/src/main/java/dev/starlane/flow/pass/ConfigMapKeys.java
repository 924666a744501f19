package dev.starlane.flow.pass;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.Base64;

/** Reads the keys of a ConfigMap. */
public final class ConfigMapKeys {
  private ConfigMapKeys() {}

  /** A key's content, whether it is kept as text or as binary data. */
  public static byte[] bytes(ConfigMap map, String key) {
    String text = map.getData().get(key);
    return text == null
        ? Base64.getDecoder().decode(requireNonNullElse(map.getBinaryData().get(key), ""))
        : text.getBytes(UTF_8);
  }
}
