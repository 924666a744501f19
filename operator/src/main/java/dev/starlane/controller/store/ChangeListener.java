package dev.starlane.controller.store;

import io.fabric8.kubernetes.api.model.HasMetadata;
import org.jspecify.annotations.Nullable;

/** Hears of each change to a cache, before any pass can read the new object. */
public interface ChangeListener {
  /** A new object has no {@code before}, and one that is gone has no {@code after}. */
  void changed(@Nullable HasMetadata before, @Nullable HasMetadata after);
}
