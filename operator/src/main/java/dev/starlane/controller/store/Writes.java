package dev.starlane.controller.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;

/** Writes that several parts of the operator make, and what their failures mean. */
public final class Writes {
  private Writes() {}

  /** The object has changed or gone since it was read. */
  public static boolean isOvertaken(KubernetesClientException failure) {
    return failure.getCode() == HttpURLConnection.HTTP_CONFLICT
        || failure.getCode() == HttpURLConnection.HTTP_NOT_FOUND;
  }

  /**
   * Ends a Job or a pod. The kubelet keeps a pod so ended, with its log and termination message.
   */
  public static void end(Store store, HasMetadata object) {
    ObjectNode patch = Metadata.patchOf(object);
    patch.putObject("spec").put("activeDeadlineSeconds", 1);
    store.merge(object, patch);
  }

  public static void unlessGone(Runnable write) {
    try {
      write.run();
    } catch (KubernetesClientException e) {
      if (e.getCode() != HttpURLConnection.HTTP_NOT_FOUND) {
        throw e;
      }
    }
  }
}
