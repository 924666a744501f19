package dev.starlane.flow.phase;

import static java.util.Objects.requireNonNull;

import dev.starlane.api.Cause;
import dev.starlane.api.Chain;
import dev.starlane.api.Deployment;
import dev.starlane.api.DeploymentSpec;
import dev.starlane.api.DeploymentStatus;
import dev.starlane.api.Ending;
import dev.starlane.api.Names;
import dev.starlane.api.Reasons;
import dev.starlane.api.Request;
import dev.starlane.api.Rollout;
import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.flow.chain.Chains;
import dev.starlane.flow.command.GatePath;
import dev.starlane.flow.command.Mandate;
import dev.starlane.flow.pass.Draft;
import dev.starlane.flow.pass.Effect;
import dev.starlane.flow.pass.Hindrance;
import dev.starlane.flow.pass.View;
import dev.starlane.flow.status.Room;
import dev.starlane.flow.status.Standing;
import dev.starlane.plan.StoredValue;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.List;
import java.util.Optional;

/** A deploy as its Phase sees it: find or make the Deployment, ask it once, and watch. */
record Deploys(Draft draft, String packageName, Mandate mandate, Room room) {
  /** Work that has not asked yet ends with {@code instead}, if that is present. */
  PhaseWork.Progress advance(WorkStatus item, Request request, Optional<Ending> instead) {
    Optional<Deployment> found = draft.view().deployment(packageName, item.name());
    try {
      if (item.deploymentUid().isEmpty()) {
        GatePath path = GatePath.of(request.release(), request.phase()).work(item.name());
        Optional<Ending> ending = mandate.stop(path, request.attempt(), true).or(() -> instead);
        return ending.isPresent()
            ? at(item, Standing.of(ending.get()))
            : choose(item, request, found);
      }
      Deployment deployment =
          found.filter(it -> it.getMetadata().getUid().equals(item.deploymentUid())).orElse(null);
      return deployment == null ? unseen(item) : watch(item, request, deployment);
    } catch (Hindrance hindrance) {
      return at(item, hindrance.standing());
    }
  }

  private PhaseWork.Progress choose(WorkStatus item, Request request, Optional<Deployment> found)
      throws Hindrance {
    if (found.isEmpty()) {
      make(item.name());
      return at(item, starting());
    }
    Deployment deployment = found.get();
    ObjectMeta meta = deployment.getMetadata();
    if (deployment.isMarkedForDeletion()) {
      String message =
          "this goes on when Deployment %s, which is being deleted, is gone. It says: %s"
              .formatted(meta.getName(), deployment.status().summary());
      return at(item, new Standing(State.BLOCKED, Reasons.TEARING_DOWN, message));
    }
    return watch(
        item.withDeployment(meta.getName()).withDeploymentUid(meta.getUid()), request, deployment);
  }

  /** It asks for nothing until this Phase has stored its UID. */
  private void make(String environment) throws Hindrance {
    DeploymentSpec spec = new DeploymentSpec(packageName, environment, 0, null);
    List<String> names = Names.deployment(packageName, environment);
    boolean taken =
        draft
            .view()
            .refusal(names.get(0))
            .filter(it -> it.reason().equals(Reasons.NAME_TAKEN))
            .isPresent();
    draft.prepare(new Effect.MakeDeployment(names.get(taken ? names.size() - 1 : 0), spec));
  }

  private PhaseWork.Progress unseen(WorkStatus item) {
    if (draft.view().isGone(Deployment.class, item.deployment(), item.deploymentUid())) {
      String message = "Deployment " + item.deployment() + " was deleted; retry to deploy again";
      return at(item, new Standing(State.FAILED, Reasons.RECORD_LOST, message));
    }
    return new PhaseWork.Progress(
        item, new Standing(item.state(), item.reason(), item.message()), false);
  }

  private PhaseWork.Progress watch(WorkStatus item, Request request, Deployment deployment)
      throws Hindrance {
    DeploymentStatus status = deployment.status();
    Optional<Rollout> own =
        status
            .rollouts()
            .filter(it -> it.cause() == Cause.RELEASE && it.request().equals(request))
            .findFirst();
    if (own.isPresent()) {
      return mirror(item, own.get());
    }
    Request asked = deployment.spec().request();
    if (request.follows(asked)) {
      draft.add(new Effect.Ask(deployment, request));
      Optional<View.Refusal> refusal = draft.view().refusal(item.deployment());
      return refusal.isPresent()
          ? new PhaseWork.Progress(
              PhaseWork.in(item, new Hindrance(refusal.get()).standing()), starting(), false)
          : at(item, starting());
    }
    if (!request.equals(asked)) {
      return at(item, Standing.of(Chains.superseded("release " + requireNonNull(asked).release())));
    }
    if (request.equals(status.answered())) {
      String message =
          "Deployment "
              + item.deployment()
              + " no longer knows how this ended; retry to deploy again";
      return at(item, new Standing(State.FAILED, Reasons.RECORD_LOST, message));
    }
    Rollout current = status.current();
    if (current == null || current.chain().state().ended()) {
      return at(item, starting());
    }
    String message =
        "queued until Deployment %s has finished with release %d"
            .formatted(item.deployment(), current.request().release());
    Standing queued =
        new Standing(State.PENDING, Reasons.QUEUED, message, List.of(), current.chain().wakeAt());
    return new PhaseWork.Progress(PhaseWork.in(item, queued), queued, true);
  }

  private PhaseWork.Progress mirror(WorkStatus item, Rollout rollout) throws Hindrance {
    Chain chain = rollout.chain();
    WorkStatus status = PhaseWork.mirror(item, chain, room);
    StoredValue outputs = chain.outputs();
    if (outputs != null) {
      // The Deployment lets go of its own copy in time.
      String json = draft.view().json(outputs).orElse(null);
      if (json == null) {
        String message =
            "Deployment %s, or its outputs in ConfigMap %s, was deleted; retry to deploy again"
                .formatted(item.deployment(), outputs.configMap());
        return at(item, new Standing(State.FAILED, Reasons.RECORD_LOST, message));
      }
      status = status.withOutputs(draft.keep(json, room));
    }
    return new PhaseWork.Progress(status, Standing.of(chain), Chains.isIdle(chain, mandate));
  }

  private static Standing starting() {
    return new Standing(State.PENDING, Reasons.STARTING, "");
  }

  private static PhaseWork.Progress at(WorkStatus item, Standing standing) {
    boolean idle = standing.state() == State.BLOCKED && item.deploymentUid().isEmpty();
    return new PhaseWork.Progress(PhaseWork.in(item, standing), standing, idle);
  }
}
