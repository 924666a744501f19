package dev.starlane.sdk;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.Json;
import dev.starlane.plan.Outcome;
import dev.starlane.plan.PlannedPhase;
import dev.starlane.plan.Snapshot;
import dev.starlane.plan.StoredValue;
import dev.starlane.plan.Work;
import dev.starlane.protocol.Step;
import dev.starlane.sdk.host.RecordingHost;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Runs the steps of one work item, carrying between them only what the operator would. */
public final class Chain {
  public final RecordingHost host = new RecordingHost();

  private final Snapshot snapshot;
  private final String phase;
  private final Work work;
  private FunctionRef function;
  private boolean down;
  private String inputs;
  private boolean inputsCarried;
  private String memo = Json.EMPTY_OBJECT;
  private String buildOutputs = Json.EMPTY_OBJECT;
  private boolean firstDeployment = true;

  /** Its inputs begin as the plan's constants and defaults. */
  public Chain(Snapshot snapshot, String phase, String name) {
    this.snapshot = Snapshot.fromBytes(snapshot.toBytes());
    this.phase = phase;
    this.work = Packages.work(Packages.plan(snapshot), phase, name);
    this.function = work.function();
    this.inputs =
        work.inputs().stream()
            .filter(input -> input.value() != null)
            .map(input -> Json.write(input.name()) + ":" + input.value())
            .collect(Collectors.joining(",", "{", "}"));
  }

  /** The chain of the first work item that the text declares. */
  static Chain of(String text) {
    PlannedPhase first = Packages.plan(text).phases().get(0);
    return new Chain(Packages.snapshot(text), first.name(), first.work().get(0).name());
  }

  /** The chain of a call of the function {@code run}, which the text defines. */
  public static Chain calling(String text) {
    return of(text + "\ncall(run, \"job\")\n");
  }

  public Chain withInputs(String json) {
    inputs = json;
    return this;
  }

  Chain withBuildOutputs(String json) {
    buildOutputs = json;
    return this;
  }

  Chain deployedBefore() {
    firstDeployment = false;
    return this;
  }

  Chain tearingDown() {
    down = true;
    return goingOnWith(requireNonNull(work.down()));
  }

  public Chain goingOnWith(FunctionRef next) {
    function = next;
    inputsCarried = true;
    return this;
  }

  public Outcome step() {
    Step step =
        new Step(
            "snapshot",
            phase,
            work.name(),
            down,
            function,
            StoredValue.inline(inputs),
            inputsCarried,
            StoredValue.inline(memo),
            StoredValue.inline(buildOutputs),
            firstDeployment,
            600,
            null);
    Outcome outcome =
        Json.read(
            Json.write(Steps.run(snapshot, step, value -> requireNonNull(value.json()), host)),
            Outcome.class);
    next(outcome).ifPresent(this::follow);
    return outcome;
  }

  /** Every outcome up to the last, passing each wait and gate. */
  public List<Outcome> steps() {
    List<Outcome> outcomes = new ArrayList<>(List.of(step()));
    while (next(outcomes.get(outcomes.size() - 1)).isPresent()) {
      assertThat(outcomes).hasSizeLessThan(100);
      outcomes.add(step());
    }
    return outcomes;
  }

  public String outputs() {
    return end(Outcome.Done.class).outputs();
  }

  public Outcome.Fail failure() {
    return end(Outcome.Fail.class);
  }

  <T extends Outcome> T end(Class<T> kind) {
    List<Outcome> outcomes = steps();
    Outcome last = outcomes.get(outcomes.size() - 1);
    assertThat(last).isInstanceOf(kind);
    return kind.cast(last);
  }

  private void follow(Outcome.Next next) {
    function = next.function();
    memo = Objects.requireNonNullElse(next.memo(), memo);
    inputs = Objects.requireNonNullElse(next.inputs(), inputs);
    inputsCarried = next.inputs() == null;
  }

  private static Optional<Outcome.Next> next(Outcome outcome) {
    if (outcome instanceof Outcome.Handoff handoff) {
      return Optional.of(handoff.next());
    }
    if (outcome instanceof Outcome.Wait wait) {
      return Optional.of(wait.next());
    }
    return outcome instanceof Outcome.Approval approval
        ? Optional.of(approval.next())
        : Optional.empty();
  }
}
