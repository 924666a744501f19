package dev.starlane.flow.pass;

import dev.starlane.api.Checkout;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.PhaseSpec;
import dev.starlane.api.Request;
import dev.starlane.api.StepRecord;
import dev.starlane.api.StepSettings;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.plan.WorkKind;
import dev.starlane.protocol.Step;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A write that a decision asks for. Each can be made any number of times. */
public sealed interface Effect {
  /**
   * Made before the status is written, after which the decision is made again. What it makes is
   * inert until a stored status names it, so a pass on old facts leaves only litter.
   */
  sealed interface Preparation extends Effect {
    String name();
  }

  record StoreValue(String name, String json) implements Preparation {}

  record StoreSnapshot(String name, Snapshot snapshot, StoredPlan storedPlan)
      implements Preparation {}

  /** The one preparation that is not inert. It is made only for a release that is stored. */
  record Register(TargetEnvironment target) implements Preparation {
    @Override
    public String name() {
      return "environment/" + target.name();
    }
  }

  record MakePhase(String name, PhaseSpec spec) implements Preparation {}

  record MakeDeployment(String name, DeploymentSpec spec) implements Preparation {}

  /**
   * A suspended Job.
   *
   * @param launch the step's place among all that its owner has launched for that work
   * @param release the Release's pod settings, then those of the runner that the step names
   * @param environment the Environment's pod settings, which win
   */
  record MakeJob(
      String name,
      String packageName,
      Request request,
      WorkKind kind,
      int launch,
      Step step,
      List<StepSettings> release,
      @Nullable StepSettings environment,
      @Nullable Checkout checkout)
      implements Preparation {}

  // The rest are made only once the status that they follow from is stored.

  record StartPlanning(Snapshot snapshot) implements Effect {}

  /** Lets the recorded Job make its pod. */
  record StartStep(StepRecord step) implements Effect {}

  record StopStep(StepRecord step) implements Effect {}

  /** Sets a Deployment's spec, unless it has changed since it was observed. */
  record Ask(Deployment deployment, Request request) implements Effect {}

  /** Puts back a Deployment's {@code spec.release} after a rollback that was refused. */
  record Restore(int release) implements Effect {}

  /** Adds or removes the subject's teardown finalizer. */
  record Hold(boolean held) implements Effect {}

  record Delete(HasMetadata object) implements Effect {}

  /** Removes command annotations, and notes how many commands there have been. */
  record Acknowledge(List<String> keys, long count) implements Effect {}

  /** An event. It is sent only by the pass that stored the change. */
  record Announce(boolean warning, String reason, String message) implements Effect {}
}
