package dev.starlane.flow.chain;

import static java.util.Objects.requireNonNullElse;

import dev.starlane.api.Chain;
import dev.starlane.api.Ending;
import dev.starlane.api.EnvironmentSpec;
import dev.starlane.api.Gate;
import dev.starlane.api.GateBuilder;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.api.StepRecord;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.BlockedException;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.status.Progress;
import dev.starlane.flow.status.StatusMessages;
import dev.starlane.plan.FunctionRef;
import java.time.Instant;
import java.util.Optional;

/** The one state machine for calls, ups and downs. A pass takes a chain as far as it can go. */
public final class ChainFlow {
  private final DecisionBuilder decision;
  private final ChainContext context;

  public ChainFlow(DecisionBuilder decision, ChainContext context) {
    this.decision = decision;
    this.context = context;
  }

  public Chain advance(Chain stored) {
    if (stored.state().ended()) {
      return stored;
    }
    Chain chain = heed(stored);
    try {
      StepRecord step = chain.step();
      if (step != null) {
        chain = new StepFollower(decision, context).observe(chain, step);
        if (chain.step() != null || chain.state().ended()) {
          return chain;
        }
        chain = heed(chain);
      }
      return goOn(chain);
    } catch (BlockedException blocked) {
      Progress progress = blocked.progress();
      String message = StatusMessages.clip(progress.message(), context.budget().messageChars());
      return Chains.in(chain, progress.state(), progress.reason(), message);
    }
  }

  private Chain heed(Chain chain) {
    Gate gate = chain.gate();
    GatePath path = gate == null ? context.path() : GatePath.parse(gate.path());
    return context
        .accepted()
        .stop(path, context.request().attempt(), gate != null || !chain.begun())
        .or(() -> Optional.ofNullable(chain.step() == null ? context.interruption() : null))
        .map(ending -> Chains.ending(chain, ending))
        .orElse(chain);
  }

  private Chain goOn(Chain start) throws BlockedException {
    Chain chain = start;
    Ending ending = chain.ending();
    if (ending != null && !ending.cleaningUp()) {
      return end(chain, ending);
    }
    Gate gate = chain.gate();
    // Other gates, of an environment or a missing value, are worked out afresh below.
    if (gate != null && chain.cleared() && chain.handedRefs() == null) {
      if (!context.accepted().opens(gate)) {
        return atGate(chain, gate);
      }
      chain = chain.with().gate(null).gatesPassed(chain.gatesPassed() + 1).build();
    }
    Instant wakeAt = chain.wakeAt();
    if (wakeAt != null && !decision.waitIsOver(wakeAt)) {
      return chain;
    }
    chain = chain.withWakeAt(null);
    if (!chain.cleared()) {
      Optional<Chain> held = heldByEnvironment(chain);
      if (held.isPresent()) {
        return held.get();
      }
    }
    // An abort still works while suspended, and on_abort is part of it.
    if (context.spec().suspended() && ending == null) {
      String message =
          "suspended; set spec.suspend of Release %s to false to go on"
              .formatted(context.packageName());
      return blocked(chain, Reasons.SUSPENDED, message);
    }
    if (ChainInputs.areDue(chain)) {
      chain = new ChainInputs(decision, context).fill(chain);
      if (ChainInputs.areDue(chain)) {
        return chain;
      }
    }
    return new StepLauncher(decision, context).launch(chain.withGate(null));
  }

  private Chain end(Chain chain, Ending ending) throws BlockedException {
    FunctionRef onAbort = chain.onAbort();
    if (onAbort == null) {
      return Chains.finished(chain, ending, decision.now());
    }
    return goOn(
        chain
            .with()
            .function(onAbort)
            .onAbort(null)
            .ending(ending.withCleaningUp(true))
            .gate(null)
            .wakeAt(null)
            .failures(0)
            .build());
  }

  private Chain atGate(Chain chain, Gate gate) throws BlockedException {
    Instant expiry = gate.expiresAt();
    if (expiry != null && decision.hasReached(expiry)) {
      String message = "rejected, because nobody approved " + gate.path() + " in time";
      return end(chain, new Ending(State.ABORTED, Reasons.REJECTED, message, false));
    }
    return awaiting(chain, gate);
  }

  /** Looked at afresh until the first step is launched, so that a late freeze still holds. */
  private Optional<Chain> heldByEnvironment(Chain chain) {
    EnvironmentSpec rules = context.environment();
    if (context.exempt()) {
      return Optional.empty();
    }
    if (rules == null) {
      return heldByDeletedEnvironment(chain);
    }
    int required = requireNonNullElse(rules.requiredApprovals(), 0);
    Gate old = chain.gate();
    Gate gate =
        GateBuilder.builder()
            .path(context.path().toString())
            .annotation("Environment " + context.work().name() + " requires approval")
            .approvers(required)
            .since(old == null ? decision.now() : old.since())
            .build();
    if (required > 0 && !context.accepted().opens(gate)) {
      return Optional.of(awaiting(chain, gate));
    }
    if (!rules.frozen().isEmpty()) {
      String message =
          "the environment is frozen (%s); remove its spec.frozen to go on"
              .formatted(StatusMessages.clip(rules.frozen(), 200));
      return Optional.of(blocked(chain, Reasons.FROZEN, message));
    }
    return Optional.empty();
  }

  /** Deleting an Environment, or replacing it, must not let through what it was holding back. */
  private Optional<Chain> heldByDeletedEnvironment(Chain chain) {
    Gate gate = chain.gate();
    if (gate != null
        && chain.state() == State.AWAITING_APPROVAL
        && !context.accepted().opens(gate)) {
      return Optional.of(awaiting(chain, gate));
    }
    String message =
        "the Environment was deleted while it was frozen; create it again, or abort "
            + context.path();
    return chain.reason().equals(Reasons.FROZEN)
        ? Optional.of(blocked(chain, Reasons.FROZEN, message))
        : Optional.empty();
  }

  private Chain awaiting(Chain chain, Gate gate) {
    Gate tallied = context.accepted().tally(gate);
    String count =
        gate.approvers() > 1
            ? " (%d of %d people so far)".formatted(tallied.approvedBy().size(), gate.approvers())
            : "";
    String question = gate.annotation().isEmpty() ? "" : ": " + gate.annotation();
    String message = "approve " + gate.path() + count + question;
    return Chains.in(chain, State.AWAITING_APPROVAL, Reasons.AWAITING_APPROVAL, message)
        .withGate(tallied);
  }

  private static Chain blocked(Chain chain, String reason, String message) {
    return Chains.in(chain, State.BLOCKED, reason, message).withGate(null);
  }
}
