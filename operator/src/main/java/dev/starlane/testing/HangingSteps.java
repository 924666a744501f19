package dev.starlane.testing;

import dev.starlane.memory.MemoryNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The steps that a test has left running. Each times out at its deadline, as its runner would. */
final class HangingSteps {
  private record Hanging(String podUid, Instant deadline, Runnable timeOut) {}

  private final MemoryNode node;
  private final List<Hanging> steps = new ArrayList<>();

  HangingSteps(MemoryNode node) {
    this.node = node;
  }

  void add(MemoryNode.Running running, Instant now, Runnable timeOut) {
    steps.add(new Hanging(uid(running), now.plusSeconds(running.step().timeoutSeconds()), timeOut));
  }

  Optional<Instant> nextDeadline() {
    return stillRunning().stream().map(Hanging::deadline).min(Comparator.naturalOrder());
  }

  void timeOutOverdue(Instant now) {
    stillRunning().stream()
        .filter(step -> !step.deadline().isAfter(now))
        .forEach(step -> step.timeOut().run());
  }

  private List<Hanging> stillRunning() {
    List<String> running = node.running().stream().map(HangingSteps::uid).toList();
    steps.removeIf(step -> !running.contains(step.podUid()));
    return List.copyOf(steps);
  }

  private static String uid(MemoryNode.Running running) {
    return running.pod().getMetadata().getUid();
  }
}
