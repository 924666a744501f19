package dev.starlane.flow.status;

/**
 * How much of a status one chain may take. A Phase holds the chains of all its calls, so each gets
 * less when there are many.
 */
public record StatusBudget(int inlineBytes, int steps, int messageChars, int detailChars) {
  /** Of one release, from all of its work. */
  public static final int MOST_TAGS = 100;

  public static final StatusBudget AMPLE = new StatusBudget(2048, 20, 600, 4000);

  public static StatusBudget sharedBy(int work) {
    if (work <= 20) {
      return AMPLE;
    }
    return work <= 150 ? new StatusBudget(256, 3, 300, 600) : new StatusBudget(64, 1, 120, 0);
  }
}
