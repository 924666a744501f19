package dev.starlane.controller.queue;

/** How many steps may run at once. Zero is no limit. */
public record StepLimits(int inAll, int perNamespace) {
  public static final StepLimits NONE = new StepLimits(0, 0);

  boolean allowsMoreInAll(int running) {
    return inAll == 0 || running < inAll;
  }

  boolean allowsMoreInNamespace(int running) {
    return perNamespace == 0 || running < perNamespace;
  }

  /**
   * It does not say how many steps run now, since each change of that would cost a status write.
   */
  String describe() {
    String all = inAll + " in all";
    String each = perNamespace + " in a namespace";
    return "waiting for another step to end, since the operator runs at most "
        + (inAll == 0 ? each : perNamespace == 0 ? all : all + " and " + each);
  }
}
