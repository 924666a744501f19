package dev.starlane.sdk.modules.kube;

/**
 * A request to the cluster that a step runs in.
 *
 * @param namespace empty for the step's own; ignored for a kind that has none
 * @param name empty for {@link Verb#LIST}
 * @param content the JSON of an object or a patch, or the label selector of a list
 */
public record KubeCall(
    Verb verb, String apiVersion, String kind, String namespace, String name, String content) {
  public enum Verb {
    GET,
    LIST,
    APPLY,
    MERGE_PATCH,
    JSON_PATCH,
    STRATEGIC_PATCH,
    DELETE
  }
}
