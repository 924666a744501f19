package dev.starlane.flow.phase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.api.State;
import dev.starlane.api.WorkStatus;
import dev.starlane.api.WorkStatusBuilder;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PhaseProgressTest {
  @Test
  void everyStateOfWorkHasItsPlaceInAPhasesMessage() {
    List<State> open = Stream.of(State.values()).filter(state -> !state.ended()).toList();
    List<State> bad =
        Stream.of(State.values())
            .filter(state -> state.ended() && state != State.SUCCEEDED)
            .toList();

    assertThat(PhaseProgress.BUSIEST_FIRST).containsExactlyInAnyOrderElementsOf(open);
    assertThat(PhaseProgress.TOLD_FIRST).containsExactlyInAnyOrderElementsOf(open);
    assertThat(PhaseProgress.WORST_FIRST).containsExactlyInAnyOrderElementsOf(bad);
  }

  @Test
  void itKnowsWhenItsMessageBeginsWithOneWorkItem() {
    for (State first : State.values()) {
      for (State second : State.values()) {
        for (String message : List.of("", "it broke")) {
          List<WorkStatus> work =
              List.of(work("build", first, message), work("other", second, "it waits"));

          assertThat(PhaseProgress.beginsWithWork(work, "build"))
              .as("%s", work)
              .isEqualTo(PhaseProgress.of(work, 2, 0).message().startsWith("build: "));
        }
      }
    }
  }

  private static WorkStatus work(String name, State state, String message) {
    return WorkStatusBuilder.builder().name(name).state(state).message(message).build();
  }
}
