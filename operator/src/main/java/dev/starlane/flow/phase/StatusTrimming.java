package dev.starlane.flow.phase;

import dev.starlane.api.Chain;
import dev.starlane.api.Cleanup;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.flow.status.StatusSize;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Makes a Phase's work fit its status, by leaving out what no decision reads. */
final class StatusTrimming {
  private static final int MESSAGE_CHARS = 40;

  private StatusTrimming() {}

  /** The first item in each state stays whole, since the Phase's own message quotes it. */
  static List<WorkStatus> of(List<WorkStatus> work) {
    if (StatusSize.of(work) <= StatusSize.LIST_BYTES) {
      return work;
    }
    Set<List<Object>> shown = new HashSet<>();
    Set<String> tags = new HashSet<>();
    List<WorkStatus> abridged = new ArrayList<>();
    for (WorkStatus item : work) {
      List<String> own = new ArrayList<>();
      for (String tag : item.tags()) {
        if (tags.size() < StatusBudget.MOST_TAGS && tags.add(tag)) {
          own.add(tag);
        }
      }
      boolean first = shown.add(List.of(item.state(), item.reason()));
      abridged.add((first ? item : brief(item)).withTags(own));
    }
    return abridged;
  }

  private static WorkStatus brief(WorkStatus item) {
    Chain chain = item.chain();
    return item.withMessage(StatusMessages.clip(item.message(), MESSAGE_CHARS))
        .withChain(chain == null ? null : brief(chain));
  }

  /** The next pass works each message out again, except a wait's, which is therefore kept. */
  private static Chain brief(Chain chain) {
    String message =
        chain.state() == State.WAITING ? StatusMessages.clip(chain.message(), MESSAGE_CHARS) : "";
    Cleanup cleanup = chain.cleanup();
    return chain
        .with()
        .cleanup(cleanup == null ? null : cleanup.withDetails(""))
        .message(message)
        .details("")
        .annotation("")
        .history(List.of())
        .build();
  }
}
