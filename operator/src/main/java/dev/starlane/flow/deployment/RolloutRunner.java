package dev.starlane.flow.deployment;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.Ending;
import dev.starlane.api.Environment;
import dev.starlane.api.Names;
import dev.starlane.api.Orders;
import dev.starlane.api.Phase;
import dev.starlane.api.PhaseStatus;
import dev.starlane.api.Reasons;
import dev.starlane.api.Release;
import dev.starlane.api.ReleaseRecord;
import dev.starlane.api.ReleaseSpec;
import dev.starlane.api.ReleaseSpecBuilder;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.flow.chain.ChainContext;
import dev.starlane.flow.chain.ChainFlow;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.command.AcceptedCommands;
import dev.starlane.flow.command.CommandTarget;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.pass.DecisionBuilder;
import dev.starlane.flow.pass.StoredPlan;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.phase.PhaseFlow;
import dev.starlane.flow.phase.Superseding;
import dev.starlane.flow.status.Progress;
import dev.starlane.flow.status.StatusBudget;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs a Deployment's open rollout under the commands and rules of its Release, its Phase and its
 * Environment.
 */
record RolloutRunner(DecisionBuilder decision, DeploymentSpec spec, RolloutHistory rollouts) {
  private static final FunctionRef UNKNOWN = new FunctionRef("up", null);

  GatePath path(Request request) {
    return GatePath.of(request.release(), request.phase()).work(spec.environment());
  }

  /** A retry goes on with the chain that failed, if nothing else has run here since. */
  Rollout forRequest(Request request) {
    FunctionRef up = work(request).map(Work::function).orElse(UNKNOWN);
    Rollout last = rollouts.status().current();
    if (last != null
        && last.cause() == Cause.RELEASE
        && last.request().snapshot().equals(request.snapshot())
        && last.chain().state().retryable()) {
      return last.withRequest(request).withChain(Chains.retried(last.chain(), up, decision.now()));
    }
    return Rollout.of(
        Cause.RELEASE, request, Chains.fresh(up, rollouts.launches(), decision.now()));
  }

  /** A rollout that repeats, or undoes, an earlier one with its inputs. */
  Rollout again(Cause cause, Rollout earlier) {
    Chain chain =
        Chains.fresh(firstFunction(cause, earlier.request()), rollouts.launches(), decision.now())
            .withInputs(earlier.chain().inputs())
            .withBuildOutputs(earlier.chain().buildOutputs());
    return Rollout.of(cause, earlier.request(), chain);
  }

  Rollout retried(Rollout ended) {
    Chain old = ended.chain();
    Chain chain =
        Chains.retried(old, firstFunction(ended.cause(), ended.request()), decision.now());
    Orders orders = ended.orders();
    return ended
        .withChain(chain.withInputs(old.inputs()).withBuildOutputs(old.buildOutputs()))
        .withOrders(orders == null ? null : orders.withStops(List.of()));
  }

  /** Whether it is part of a release on record, so that its commands go to the Release. */
  boolean isReleased(Rollout rollout) {
    return RolloutOwner.isRelease(rollout, () -> decision.view().release(spec.packageName()));
  }

  private FunctionRef firstFunction(Cause cause, Request request) {
    return work(request)
        .map(work -> runsDown(cause) ? work.down() : work.function())
        .orElse(UNKNOWN);
  }

  void advance() {
    advance(null);
  }

  /** Takes the open rollout as far as it can go. An interruption lets a running step finish. */
  void advance(@Nullable Ending interruption) {
    Rollout rollout = rollouts.open().orElse(null);
    if (rollout == null) {
      return;
    }
    Chain chain =
        demandOfPhase(rollout)
            .map(ending -> Chains.ending(rollout.chain(), ending))
            .orElse(rollout.chain());
    ChainContext context = context(rollout, interruption).orElse(null);
    if (context == null) {
      Progress lost = StoredPlan.lost(rollout.request().snapshot());
      chain =
          Chains.finished(
              chain,
              new Ending(lost.state(), lost.reason(), lost.message(), false),
              decision.now());
    } else {
      chain = new ChainFlow(decision, context).advance(chain);
    }
    rollouts.update(rollout.withChain(chain));
  }

  /** The request in the spec, if it has yet to be taken up. */
  Optional<Request> unanswered() {
    return Optional.ofNullable(spec.request())
        .filter(request -> request.follows(rollouts.status().answered()));
  }

  /** Records a request as ended, without running a step of it. */
  void decline(Request request, Ending ending) {
    Chain chain =
        Chains.fresh(forRequest(request).chain().function(), rollouts.launches(), decision.now());
    rollouts.answer(request);
    rollouts.archive(
        Rollout.of(Cause.RELEASE, request, Chains.finished(chain, ending, decision.now())));
  }

  boolean isIdle(Rollout rollout) {
    return Superseding.isIdle(rollout.chain(), accepted(rollout));
  }

  /** Why a request that has not been taken up is no longer wanted. */
  Optional<Ending> withdrawal(Request request) {
    return AcceptedCommands.of(
            ordersOfRelease(request), phase(request).map(PhaseStatus::orders).orElse(null))
        .stop(path(request), request.attempt(), true)
        .or(() -> phase(request).flatMap(phase -> demand(phase, true, true)));
  }

  /**
   * The object that takes the rollout's commands: the Release while it runs as part of a release,
   * and else the Deployment.
   */
  CommandTarget commandTarget(Rollout rollout) {
    return !rollout.chain().state().ended() && isReleased(rollout)
        ? CommandTarget.release(decision.subject(), spec.packageName())
        : CommandTarget.deployment(decision.subject());
  }

  Optional<Work> work(Request request) {
    return decision
        .view()
        .storedPlan(request.snapshot())
        .flatMap(storedPlan -> storedPlan.plan().phase(request.phase()))
        .flatMap(phase -> phase.work(spec.environment()));
  }

  private Optional<Ending> demandOfPhase(Rollout rollout) {
    return phase(rollout.request())
        .filter(phase -> rollout.cause() == Cause.RELEASE)
        .flatMap(
            phase ->
                demand(phase, isIdle(rollout), !rollout.chain().begun())
                    .or(() -> afterSibling(rollout)));
  }

  /**
   * Stops a deploy that has not begun when another of its phase has failed. That failure frees a
   * slot at once, and a large Phase may take seconds to say that it has halted.
   */
  private Optional<Ending> afterSibling(Rollout rollout) {
    Chain chain = rollout.chain();
    if (chain.begun() || chain.reason().equals(Reasons.STARTING)) {
      return Optional.empty();
    }
    for (Deployment sibling : decision.view().deployments(spec.packageName())) {
      Rollout other = sibling.status().current();
      if (other != null
          && other.chain().state().retryable()
          && other.cause() == Cause.RELEASE
          && other.request().equals(rollout.request())) {
        return Optional.of(Chains.notStarted());
      }
    }
    return Optional.empty();
  }

  private static Optional<Ending> demand(PhaseStatus phase, boolean idle, boolean unbegun) {
    if (phase.supersededBy() > 0 && idle) {
      return Optional.of(Superseding.by(phase.supersededBy()));
    }
    return unbegun && PhaseFlow.isHalted(phase)
        ? Optional.of(Chains.notStarted())
        : Optional.empty();
  }

  private Optional<ChainContext> context(Rollout rollout, @Nullable Ending interruption) {
    Request request = rollout.request();
    View view = decision.view();
    ReleaseSpec settings =
        view.release(spec.packageName())
            .map(Release::spec)
            .or(() -> view.storedPlan(request.snapshot()).map(StoredPlan::spec))
            .orElseGet(() -> ReleaseSpecBuilder.builder().build());
    return work(request)
        .map(
            work ->
                new ChainContext(
                    spec.packageName(),
                    request,
                    work,
                    runsDown(rollout.cause()),
                    rollouts.succeeded(request.release()).isEmpty(),
                    settings,
                    view.environment(spec.environment()).map(Environment::spec).orElse(null),
                    isExempt(rollout.cause()),
                    accepted(rollout),
                    interruption,
                    StatusBudget.AMPLE));
  }

  /** A release's approvals count only for its own rollout, and not for a cascade or a rollback. */
  private AcceptedCommands accepted(Rollout rollout) {
    Request request = rollout.request();
    if (rollout.cause() != Cause.RELEASE) {
      return AcceptedCommands.of(rollout.orders());
    }
    return AcceptedCommands.of(
        ordersOfRelease(request),
        phase(request).map(PhaseStatus::orders).orElse(null),
        rollout.orders());
  }

  private @Nullable Orders ordersOfRelease(Request request) {
    return record(request).map(ReleaseRecord::orders).orElse(null);
  }

  private Optional<ReleaseRecord> record(Request request) {
    return RolloutOwner.recordOf(request, decision.view().release(spec.packageName()));
  }

  /** The Phase that made the request, unless the cache still shows it as it was before a retry. */
  private Optional<PhaseStatus> phase(Request request) {
    return decision
        .view()
        .askingPhase(
            Names.phase(spec.packageName(), request.release(), request.round(), request.phase()))
        .filter(phase -> phase.spec().snapshot().equals(request.snapshot()))
        .map(Phase::status)
        .filter(status -> status.attempt() >= request.attempt());
  }

  private static boolean runsDown(Cause cause) {
    return switch (cause) {
      case TEARDOWN -> true;
      case RELEASE, ROLLBACK, CASCADE -> false;
    };
  }

  /** Whether it needs no approval of the Environment, and runs while that is frozen. */
  private static boolean isExempt(Cause cause) {
    return switch (cause) {
      case ROLLBACK, TEARDOWN -> true;
      case RELEASE, CASCADE -> false;
    };
  }
}
