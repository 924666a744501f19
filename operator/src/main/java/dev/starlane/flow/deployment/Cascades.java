package dev.starlane.flow.deployment;

import static java.util.Comparator.comparing;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.Ending;
import dev.starlane.api.Reasons;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.status.Progress;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.Json;
import dev.starlane.plan.Ref;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The rollouts that run an earlier one's {@code up} again: cascades and rollbacks. */
record Cascades(
    DecisionBuilder decision, DeploymentSpec spec, RolloutHistory rollouts, RolloutRunner runner) {
  /** With the inputs that it had then, reading afresh only those that cascade. */
  Rollout rollback(Rollout earlier) throws BlockedException {
    Rollout rollout = runner.again(Cause.ROLLBACK, earlier);
    Optional<CascadingInputs.Refresh> refresh = refresh(earlier, false);
    return refresh.isEmpty() ? rollout : withInputs(rollout, refresh.get());
  }

  /** Begins a cascade if one is due, or says why it must not. */
  Optional<Progress> cascade() throws BlockedException {
    Rollout last = lastThatCounts().orElse(null);
    if (last == null || !isBasis(last)) {
      return Optional.empty();
    }
    CascadingInputs.Refresh refresh =
        refresh(last, true).filter(it -> !it.changed().isEmpty()).orElse(null);
    if (refresh == null) {
      return Optional.empty();
    }
    String self = decision.subject().getName();
    CascadingInputs cascading = cascading(last).orElseThrow();
    List<String> via =
        refresh.changed().stream()
            .map(cascading::via)
            .min(comparing(path -> path.contains(self)))
            .orElseThrow();
    List<String> onward = Stream.concat(via.stream(), Stream.of(self)).toList();
    if (via.contains(self)) {
      String cycle = String.join(" -> ", onward.subList(via.indexOf(self), onward.size()));
      String message =
          "the cascade stopped, because it goes round in a cycle: %s. Release one of them without that input"
              .formatted(cycle);
      return Optional.of(new Progress(State.BLOCKED, Reasons.CASCADE_CYCLE, message));
    }
    Rollout next = withInputs(runner.again(Cause.CASCADE, last).withVia(onward), refresh);
    if (rollouts.open().isPresent()) {
      replaceUnbegun(next);
    } else {
      rollouts.begin(next);
      String refs = StatusMessages.some(refresh.changed().stream().map(Ref::toString).toList());
      decision.announce(
          false, Reasons.CASCADE_STARTED, "deploying again, because of a change in " + refs);
    }
    return Optional.empty();
  }

  /**
   * A release that ended before its first step has left its predecessor in place. Only the recent
   * rollouts are known to have none missing between them.
   */
  private Optional<Rollout> lastThatCounts() {
    Rollout current = rollouts.status().current();
    if (current == null || current.cause() != Cause.RELEASE) {
      return Optional.ofNullable(current);
    }
    return rollouts
        .status()
        .rollouts()
        .limit(RolloutHistory.RECENT)
        .filter(it -> !neverRan(it.chain()))
        .findFirst();
  }

  private static boolean neverRan(Chain chain) {
    return chain.state().ended() && !chain.begun() && chain.history().isEmpty();
  }

  /**
   * A release that failed here is half in place, and its predecessor must not come back by itself.
   */
  private static boolean isBasis(Rollout last) {
    Chain chain = last.chain();
    return last.deployed()
        || (last.cause() == Cause.CASCADE && (chain.state().ended() || !chain.begun()));
  }

  /** What was approved was another value, so the approvals go too. */
  private void replaceUnbegun(Rollout next) {
    rollouts.update(next);
    // After a cascade that failed, the old value has to be put back.
    Optional<Rollout> deployed =
        rollouts.status().history().stream().findFirst().filter(Rollout::deployed);
    if (deployed
        .flatMap(it -> refresh(it, true))
        .filter(it -> it.changed().isEmpty())
        .isPresent()) {
      Ending needless =
          new Ending(
              State.SUPERSEDED,
              Reasons.SUPERSEDED,
              "its inputs changed back before it began",
              false);
      rollouts.dropCurrent(Chains.finished(next.chain(), needless, decision.now()));
    }
  }

  private Optional<CascadingInputs> cascading(Rollout rollout) {
    return runner
        .work(rollout.request())
        .map(work -> new CascadingInputs(decision.view(), spec, rollout.request(), work))
        .filter(CascadingInputs::any);
  }

  private Optional<CascadingInputs.Refresh> refresh(Rollout rollout, boolean ownToo) {
    return cascading(rollout)
        .flatMap(
            cascading ->
                Optional.ofNullable(rollout.chain().inputs())
                    .flatMap(decision.view()::json)
                    .map(json -> cascading.refresh((ObjectNode) Json.tree(json), ownToo)));
  }

  private Rollout withInputs(Rollout rollout, CascadingInputs.Refresh refresh)
      throws BlockedException {
    return rollout.withChain(
        rollout
            .chain()
            .withInputs(decision.keep(Json.write(refresh.inputs()), StatusBudget.AMPLE)));
  }
}
