package dev.starlane.memory;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.Environment;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.plan.Json;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** New versions of objects. What is not metadata is shared, and is replaced rather than changed. */
final class Copies {
  /** Loaded on first use. */
  private static final class Client {
    static final KubernetesSerialization JSON = new KubernetesSerialization();
  }

  private Copies() {}

  @SuppressWarnings("unchecked") // An object's class is of its own type.
  static <T extends HasMetadata> Class<T> kindOf(T object) {
    return (Class<T>) object.getClass();
  }

  static <T extends HasMetadata> T of(T object) {
    HasMetadata copy = body(object);
    copy.setMetadata(of(object.getMetadata()));
    return kindOf(object).cast(copy);
  }

  static @Nullable Object specOf(HasMetadata object) {
    if (object instanceof CustomResource<?, ?> custom) {
      return custom.getSpec();
    }
    if (object instanceof Pod pod) {
      return pod.getSpec();
    }
    return object instanceof Job job ? job.getSpec() : null;
  }

  /** With a JSON merge patch applied. A status stays as it is, as on a real server. */
  static <T extends HasMetadata> T merged(T stored, ObjectNode patch) {
    T bare = of(stored);
    if (patch.properties().stream()
        .allMatch(part -> mergedDirectly(bare, part.getKey(), part.getValue()))) {
      return bare;
    }
    return mergedAsJson(stored, patch);
  }

  /** The usual patches, without the Kubernetes client's serialization, which is slow to load. */
  private static boolean mergedDirectly(HasMetadata object, String part, JsonNode patch) {
    if (part.equals("metadata")) {
      return patch.properties().stream()
          .allMatch(
              field -> mergedMetadata(object.getMetadata(), field.getKey(), field.getValue()));
    }
    if (part.equals("spec") && object instanceof Job job && patch.size() == 1) {
      JsonNode suspend = patch.path("suspend");
      JsonNode kept = patch.path("ttlSecondsAfterFinished");
      if (suspend.isBoolean()) {
        job.setSpec(job.getSpec().edit().withSuspend(suspend.booleanValue()).build());
      } else if (kept.isIntegralNumber()) {
        job.setSpec(job.getSpec().edit().withTtlSecondsAfterFinished(kept.intValue()).build());
      }
      return suspend.isBoolean() || kept.isIntegralNumber();
    }
    if (part.equals("spec") && object instanceof Deployment deployment) {
      JsonNode spec = merge(Json.tree(Json.write(deployment.getSpec())), patch);
      deployment.setSpec(Json.read(Json.write(spec), DeploymentSpec.class));
      return true;
    }
    return false;
  }

  private static boolean mergedMetadata(ObjectMeta meta, String field, JsonNode patch) {
    if (field.equals("finalizers")) {
      meta.getFinalizers().clear();
      patch.forEach(name -> meta.getFinalizers().add(name.asText()));
      return true;
    }
    if (patch.isObject() && (field.equals("labels") || field.equals("annotations"))) {
      Map<String, String> map = field.equals("labels") ? meta.getLabels() : meta.getAnnotations();
      patch
          .properties()
          .forEach(
              entry ->
                  map.compute(
                      entry.getKey(),
                      (key, old) -> entry.getValue().isNull() ? null : entry.getValue().asText()));
      return true;
    }
    // These two are preconditions, which the server has checked.
    return field.equals("uid") || field.equals("resourceVersion");
  }

  private static <T extends HasMetadata> T mergedAsJson(T stored, ObjectNode patch) {
    T bare = of(stored);
    if (bare instanceof CustomResource<?, ?> custom) {
      custom.setStatus(null);
    }
    JsonNode json = merge(Client.JSON.convertValue(bare, JsonNode.class), patch);
    T merged = Client.JSON.convertValue(json, kindOf(stored));
    if (merged instanceof CustomResource<?, ?> custom) {
      copyStatus(stored, custom);
    }
    return merged;
  }

  private static JsonNode merge(JsonNode target, JsonNode patch) {
    if (!patch.isObject()) {
      return patch;
    }
    ObjectNode merged = target instanceof ObjectNode object ? object : Json.object();
    for (Map.Entry<String, JsonNode> field : patch.properties()) {
      if (field.getValue().isNull()) {
        merged.remove(field.getKey());
      } else {
        merged.set(field.getKey(), merge(merged.path(field.getKey()), field.getValue()));
      }
    }
    return merged;
  }

  @SuppressWarnings("unchecked") // Both are of one kind.
  private static <S> void copyStatus(HasMetadata from, CustomResource<?, S> to) {
    to.setStatus(((CustomResource<?, S>) from).getStatus());
  }

  private static HasMetadata body(HasMetadata object) {
    if (object instanceof Release release) {
      return into(new Release(), release);
    } else if (object instanceof Phase phase) {
      return into(new Phase(), phase);
    } else if (object instanceof Deployment deployment) {
      return into(new Deployment(), deployment);
    } else if (object instanceof Environment environment) {
      return into(new Environment(), environment);
    } else if (object instanceof Job job) {
      return new Job(job.getApiVersion(), job.getKind(), null, job.getSpec(), job.getStatus());
    } else if (object instanceof Pod pod) {
      return new Pod(pod.getApiVersion(), pod.getKind(), null, pod.getSpec(), pod.getStatus());
    } else if (object instanceof ConfigMap map) {
      return new ConfigMap(
          map.getApiVersion(),
          map.getBinaryData(),
          map.getData(),
          map.getImmutable(),
          map.getKind(),
          null);
    } else if (object instanceof Event) {
      return object;
    }
    return Client.JSON.clone(object);
  }

  private static <P, S, R extends CustomResource<P, S>> R into(R copy, R original) {
    copy.setSpec(original.getSpec());
    copy.setStatus(original.getStatus());
    return copy;
  }

  private static ObjectMeta of(ObjectMeta meta) {
    ObjectMeta copy = new ObjectMeta();
    copy.setNamespace(meta.getNamespace());
    copy.setName(meta.getName());
    copy.setGenerateName(meta.getGenerateName());
    copy.setUid(meta.getUid());
    copy.setResourceVersion(meta.getResourceVersion());
    copy.setGeneration(meta.getGeneration());
    copy.setCreationTimestamp(meta.getCreationTimestamp());
    copy.setDeletionTimestamp(meta.getDeletionTimestamp());
    copy.setLabels(new LinkedHashMap<>(meta.getLabels()));
    copy.setAnnotations(new LinkedHashMap<>(meta.getAnnotations()));
    copy.setFinalizers(new ArrayList<>(meta.getFinalizers()));
    copy.setOwnerReferences(meta.getOwnerReferences());
    copy.setManagedFields(meta.getManagedFields());
    return copy;
  }
}
