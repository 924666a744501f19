package dev.starlane.local.apiserver;

/**
 * Where an object is kept. With an empty name it is a collection, and with an empty namespace too
 * it spans all namespaces.
 *
 * @param resource the plural, then the group if there is one: {@code pods}, {@code jobs.batch}
 */
public record Address(String resource, String namespace, String name) {
  public static final String CONFIG_MAPS = "configmaps";
  public static final String JOBS = "jobs.batch";
  static final String NAMESPACES = "namespaces";
  public static final String PODS = "pods";

  public static Address all(String resource) {
    return new Address(resource, "", "");
  }

  /** Another object of the same namespace. */
  public Address sibling(String otherResource, String otherName) {
    return new Address(otherResource, namespace, otherName);
  }

  boolean covers(Address other) {
    return resource.equals(other.resource)
        && (namespace.isEmpty() || namespace.equals(other.namespace))
        && (name.isEmpty() || name.equals(other.name));
  }

  @Override
  public String toString() {
    return resource + " \"" + name + "\"";
  }
}
