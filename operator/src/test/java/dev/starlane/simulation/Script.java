package dev.starlane.simulation;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Input;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.Plan;
import dev.starlane.plan.PlanResult;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.TargetEnvironment;
import dev.starlane.plan.Work;
import dev.starlane.plan.WorkKind;
import dev.starlane.protocol.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Made-up packages. A plan follows from the seed, the package and its environments, and each step's
 * function is named for its place in its chain, so that a pod's arrival says all about it.
 */
record Script(long seed) {
  static final List<String> PACKAGES = List.of("api", "web");
  static final Duration WAIT = Duration.ofMinutes(10);
  static final FunctionRef DOWN = new FunctionRef("down", null);
  static final FunctionRef UNDO = new FunctionRef("undo", "x");

  static final FunctionRef CLEAN = new FunctionRef("clean", null);

  /** How a step hands on to the next. */
  enum Link {
    HANDOFF,
    WAIT,
    GATE
  }

  /** Environments come and go, but one name always has the same rules. */
  int requiredApprovals(String environment) {
    return Math.max(0, dice("rules", environment).nextInt(5) - 2);
  }

  List<Link> links(String packageName, String work) {
    Random dice = dice("links", packageName, work);
    return Stream.generate(() -> Link.values()[dice.nextInt(3)]).limit(dice.nextInt(3)).toList();
  }

  int retries(String packageName, String work) {
    return dice("retries", packageName, work).nextInt(4) == 0 ? 1 : 0;
  }

  boolean isGated(String packageName, String phase) {
    return dice("gate", packageName, phase).nextInt(3) == 0;
  }

  boolean hasOnFailure(String packageName, String work) {
    return dice("cleans", packageName, work).nextBoolean();
  }

  /** Whether a deploy, or a phase, has {@code rollback=True}. */
  boolean rollsBack(String packageName, String workOrPhase) {
    return dice("rollback", packageName, workOrPhase).nextInt(3) == 0;
  }

  boolean soaks(String packageName, String work) {
    return dice("soaks", packageName, work).nextBoolean();
  }

  /** Whether a deploy has an input that cascades. */
  boolean follows(String packageName, String environment) {
    return dice("follows", packageName, environment).nextInt(3) == 0;
  }

  PlanResult plan(Snapshot snapshot) {
    String name = snapshot.packageName();
    int count = 1 + dice("phases", name).nextInt(3);
    List<PlannedPhase> phases = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      String phase = "p" + index;
      Random dice = dice("work", name, phase);
      List<Work> work = new ArrayList<>();
      for (int call = index == 0 ? 1 + dice.nextInt(2) : dice.nextInt(2); call > 0; call--) {
        work.add(
            work(
                name,
                index,
                index == 0 && call == 1 ? "build" : phase + "c" + call,
                WorkKind.CALL));
      }
      for (TargetEnvironment environment : snapshot.environments()) {
        if (dice("place", name, environment.name()).nextInt(count) == index) {
          work.add(work(name, index, environment.name(), WorkKind.DEPLOY));
        }
      }
      Integer parallel = dice.nextInt(3) == 0 ? 1 : null;
      phases.add(
          new PlannedPhase(
              phase, isGated(name, phase) ? "Go?" : null, parallel, work, rollsBack(name, phase)));
    }
    return PlanResult.of(new Plan(phases, List.of()));
  }

  /** What a step reports if nothing goes wrong. Some values are too large to keep inline. */
  Outcome outcome(String packageName, int release, Step step) {
    String function = step.function().name();
    String pad =
        dice("pad", packageName, step.work(), function).nextInt(5) == 0 ? "x".repeat(2100) : "";
    List<Link> links = links(packageName, step.work());
    int place = placeOf(function);
    if (place < 0 || place == links.size()) {
      return new Outcome.Done(
          "{\"release\":%d,\"pad\":\"%s\"}".formatted(release, pad), List.of(), "");
    }
    String memo = "{\"after\":%d,\"release\":%d,\"pad\":\"%s\"}".formatted(place, release, pad);
    Outcome.Next next =
        new Outcome.Next(new FunctionRef("s" + (place + 1), "x"), "", memo, null, null, List.of());
    return switch (links.get(place)) {
      case HANDOFF -> new Outcome.Handoff(next);
      case WAIT -> new Outcome.Wait(next, WAIT.toMillis(), UNDO, soaks(packageName, step.work()));
      case GATE -> new Outcome.Approval(next, 1, null, UNDO);
    };
  }

  /** From 0; negative for down and the clean-ups. */
  static int placeOf(String function) {
    return function.startsWith("s") ? Integer.parseInt(function.substring(1)) : -1;
  }

  private Work work(String packageName, int phase, String name, WorkKind kind) {
    List<Input> inputs = new ArrayList<>();
    boolean reads =
        !name.equals("build") && (phase > 0 || dice("reads", packageName, name).nextBoolean());
    if (reads) {
      inputs.add(new Input("built", "./call/p0/build#output/release", "-1"));
    }
    if (kind == WorkKind.DEPLOY && follows(packageName, name)) {
      String ref =
          packageName.equals("web")
              ? "api/@/deploy/" + name + "#output/release"
              : "./@/custom/size";
      inputs.add(new Input("followed", ref, "0"));
    }
    return new Work(
        name,
        kind,
        new FunctionRef("s0", null),
        kind == WorkKind.DEPLOY ? DOWN : null,
        "",
        inputs,
        null,
        reads && phase == 0 ? List.of("build") : List.of(),
        null,
        Duration.ofDays(900).toSeconds(),
        retries(packageName, name),
        hasOnFailure(packageName, name) ? CLEAN : null,
        kind == WorkKind.DEPLOY && rollsBack(packageName, name));
  }

  private Random dice(String... about) {
    return new Random(
        new SplittableRandom(seed * 31 + String.join("/", about).hashCode()).nextLong());
  }
}
