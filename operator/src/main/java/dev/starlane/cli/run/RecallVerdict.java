package dev.starlane.cli.run;

import dev.starlane.api.Deployment;
import dev.starlane.api.Rollout;
import dev.starlane.cli.terminal.ExitCode;
import dev.starlane.client.PackageObjects;
import dev.starlane.flow.status.StatusMessages;
import java.util.List;

/** A recall succeeds when nothing of the release is left, although that release ends as aborted. */
final class RecallVerdict {
  private RecallVerdict() {}

  static Verdict of(PackageObjects objects, int number) {
    String title = "%s @%d was recalled".formatted(objects.name(), number);
    List<Deployment> holding =
        objects.deployments().stream().filter(it -> holds(it, number)).toList();
    if (!holding.isEmpty()) {
      boolean parked = holding.stream().allMatch(it -> it.status().state().parked());
      return new Verdict(
          parked ? ExitCode.STOPPED : ExitCode.FAILED,
          "%s, but is still in %s."
              .formatted(
                  title,
                  StatusMessages.some(
                      holding.stream().map(it -> it.spec().environment()).sorted().toList())));
    }
    return objects.record(number).filter(it -> it.cleanup() != null).isPresent()
        ? new Verdict(ExitCode.FAILED, title + ", but a clean-up is still due.")
        : new Verdict(ExitCode.SUCCEEDED, title + ", and no environment has it.");
  }

  /** A release that ran a step stays, whole or in part, until another rollout succeeds. */
  private static boolean holds(Deployment deployment, int number) {
    for (Rollout rollout : deployment.status().rollouts().toList()) {
      if (rollout.request().release() == number && rollout.chain().begun()) {
        return true;
      }
      if (rollout.deployed()) {
        return false;
      }
    }
    return false;
  }
}
