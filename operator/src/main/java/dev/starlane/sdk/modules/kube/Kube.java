package dev.starlane.sdk.modules.kube;

import dev.starlane.process.StepTimeoutException;
import java.io.IOException;
import java.util.Optional;

/** The effect of the {@code kube} module. */
interface Kube {
  /** The JSON of the object or list. Empty when there is no object to get or to delete. */
  Optional<String> send(KubeCall call) throws IOException, StepTimeoutException;
}
