package dev.starlane.api;

import dev.starlane.plan.Digests;
import dev.starlane.text.KubernetesNames;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Kubernetes names and label values for what authors name freely. Text that is not already valid
 * gets a digest of its exact spelling, so names that differ stay apart at any length.
 */
public final class Names {

  private static final int DIGEST_LENGTH = 10;

  /** A plain name may not end the way a derived one does, or it could imitate one. */
  private static final Pattern LOOKS_DERIVED = Pattern.compile("(.*-)?[0-9a-f]{10}");

  private static final Pattern HAS_NUMBER_PART = Pattern.compile("(.*-)?[0-9]+-.*");

  private Names() {}

  /** Like {@code shop-3-production}. The last number between hyphens is always the release's. */
  public static String phase(String packageName, int number, String phase) {
    List<String> parts = List.of(packageName, Integer.toString(number), phase);
    boolean ambiguous =
        phase.length() > KubernetesNames.LONGEST_LABEL || HAS_NUMBER_PART.matcher(phase).matches();
    return ambiguous ? derived(parts, parts) : plainOrDerived(parts);
  }

  /** The Phase of a later round, which takes a finished release to new environments. */
  public static String phase(String packageName, int number, int round, String phase) {
    List<String> parts = List.of(packageName, Integer.toString(number), phase, "" + round);
    return round == 0 ? phase(packageName, number, phase) : derived(parts, parts);
  }

  /**
   * Like {@code shop-prod1}, then a name to use when another package has that one: package {@code
   * a-b} in {@code c} and package {@code a} in {@code b-c} both want {@code a-b-c}.
   */
  public static List<String> deployment(String packageName, String environment) {
    List<String> parts = List.of(packageName, environment);
    return Stream.of(plainOrDerived(parts), derived(parts, parts)).distinct().toList();
  }

  /** The name of the Environment resource for an environment. */
  public static String environment(String name) {
    return KubernetesNames.isObjectName(name) ? name : derived(List.of(name), List.of(name));
  }

  public static String label(String text) {
    boolean plain =
        !text.isEmpty()
            && KubernetesNames.isLabelValue(text)
            && !LOOKS_DERIVED.matcher(text).matches();
    return plain ? text : derived(List.of(text), List.of(text));
  }

  /** A name that shows the readable parts, and is unique to the identity. */
  public static String derived(List<String> readable, List<String> identity) {
    String digest = Digests.ofParts(identity).substring(0, DIGEST_LENGTH);
    String slug =
        Normalizer.normalize(String.join("-", readable), Normalizer.Form.NFKD)
            .replaceAll("\\p{M}", "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", "-");
    slug =
        slug.substring(
            0, Math.min(slug.length(), KubernetesNames.LONGEST_LABEL - DIGEST_LENGTH - 1));
    slug = slug.replaceAll("^-|-$", "");
    return slug.isEmpty() ? digest : slug + "-" + digest;
  }

  private static String plainOrDerived(List<String> parts) {
    String name = String.join("-", parts);
    boolean plain =
        KubernetesNames.isDnsLabel(name)
            && parts.stream().allMatch(KubernetesNames::isDnsLabel)
            && !LOOKS_DERIVED.matcher(name).matches();
    return plain ? name : derived(parts, parts);
  }
}
