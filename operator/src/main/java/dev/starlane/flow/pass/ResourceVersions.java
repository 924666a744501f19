package dev.starlane.flow.pass;

/** Resource versions of one kind, which the API server gives out as rising decimal numbers. */
public final class ResourceVersions {
  private ResourceVersions() {}

  public static boolean precedes(String first, String second) {
    return first.length() == second.length()
        ? first.compareTo(second) < 0
        : first.length() < second.length();
  }
}
