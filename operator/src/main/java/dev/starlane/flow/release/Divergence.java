package dev.starlane.flow.release;

import static java.util.Comparator.comparing;

import dev.starlane.api.Reasons;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.flow.rollback.Standing;
import dev.starlane.flow.status.StatusMessages;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The environments that lack a package's latest release, and why.
 *
 * @param parts one for each kind of lack, like {@code eu, us: rolled back to release 1}; worst
 *     first
 */
record Divergence(String reason, List<String> parts) {
  private static final String NOTHING = "has no release";

  /** In the order in which they are told. */
  private enum Kind {
    TROUBLE,
    ROLLED_BACK,
    BEHIND,
    LEFT_OVER
  }

  private record Lack(Kind kind, String text) {}

  /**
   * While the latest release is on its way, an environment that it has yet to reach does not count.
   */
  static Divergence of(List<Standing> standings, List<ReleaseRecord> history) {
    Map<Lack, List<String>> groups = new TreeMap<>(comparing(Lack::kind).thenComparing(Lack::text));
    for (Standing standing : standings) {
      lack(standing, history)
          .ifPresent(
              lack ->
                  groups
                      .computeIfAbsent(lack, it -> new ArrayList<>())
                      .add(standing.environment()));
    }
    List<String> parts =
        groups.entrySet().stream()
            .map(
                group ->
                    StatusMessages.some(group.getValue().stream().sorted().toList())
                        + ": "
                        + group.getKey().text())
            .toList();
    String reason =
        groups.keySet().stream()
            .findFirst()
            .map(
                worst ->
                    switch (worst.kind()) {
                      case TROUBLE, ROLLED_BACK -> Reasons.ROLLED_BACK;
                      case BEHIND -> Reasons.BEHIND;
                      case LEFT_OVER -> Reasons.LEFT_OVER;
                    })
            .orElse("");
    return new Divergence(reason, parts);
  }

  /** That a failed first release left an environment empty goes without saying. */
  List<String> forSummary() {
    return parts.stream().filter(part -> !part.endsWith(NOTHING)).limit(3).toList();
  }

  private static Optional<Lack> lack(Standing standing, List<ReleaseRecord> history) {
    ReleaseRecord latest = history.isEmpty() ? null : history.get(0);
    int has = standing.release();
    if (!standing.trouble().isEmpty()) {
      return Optional.of(new Lack(Kind.TROUBLE, standing.trouble()));
    }
    if (latest == null || has == latest.number()) {
      return Optional.empty();
    }
    if (standing.rolledBack()) {
      return Optional.of(new Lack(Kind.ROLLED_BACK, "rolled back to release " + has));
    }
    if (!latest.state().ended()) {
      return Optional.empty();
    }
    String holds = has == 0 ? NOTHING : "has release " + has;
    return Optional.of(
        standing.isLeftOver(history)
            ? new Lack(Kind.LEFT_OVER, "is no longer in the plan, and " + holds)
            : new Lack(Kind.BEHIND, holds));
  }
}
