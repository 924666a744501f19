package dev.starlane.text;

import java.util.regex.Pattern;

/** What the Kubernetes API server accepts as a name, a label or a key. */
public final class KubernetesNames {
  public static final int LONGEST_LABEL = 63;
  private static final int LONGEST_NAME = 253;

  private static final String WORD = "[a-z0-9]([a-z0-9-]*[a-z0-9])?";
  private static final Pattern DNS_LABEL = Pattern.compile(WORD);
  private static final Pattern OBJECT_NAME = Pattern.compile(WORD + "(\\." + WORD + ")*");
  private static final Pattern LABEL_VALUE =
      Pattern.compile("([A-Za-z0-9]([\\w.-]*[A-Za-z0-9])?)?");
  private static final Pattern CONFIG_MAP_KEY = Pattern.compile("(?!\\.$|\\.\\.)[\\w.-]+");

  private KubernetesNames() {}

  /** A name with no dots, as a namespace must have. */
  public static boolean isDnsLabel(String text) {
    return text.length() <= LONGEST_LABEL && DNS_LABEL.matcher(text).matches();
  }

  /** The name of most kinds of object. It is safe as one part of a request's path. */
  public static boolean isObjectName(String text) {
    return text.length() <= LONGEST_NAME && OBJECT_NAME.matcher(text).matches();
  }

  /** The empty text is one. */
  public static boolean isLabelValue(String text) {
    return text.length() <= LONGEST_LABEL && LABEL_VALUE.matcher(text).matches();
  }

  public static boolean isConfigMapKey(String text) {
    return text.length() <= LONGEST_NAME && CONFIG_MAP_KEY.matcher(text).matches();
  }
}
