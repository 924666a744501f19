package dev.starlane.flow.chain;

import dev.starlane.api.Chain;
import dev.starlane.api.ChainBuilder;
import dev.starlane.api.Ending;
import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.StoredValue;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;

/** Makes, retries and ends chains, without reading the cluster. */
public final class Chains {
  private Chains() {}

  /**
   * A chain at its start. The count of launches carries over, so that no two Jobs get the same
   * number.
   */
  public static Chain fresh(FunctionRef function, int launches, Instant now) {
    return ChainBuilder.builder()
        .state(State.PENDING)
        .reason(Reasons.STARTING)
        .function(function)
        .launches(launches)
        .startedAt(now)
        .build();
  }

  /** A failed chain goes on with the step that failed. Any other begins again. */
  public static Chain retried(Chain chain, FunctionRef first, Instant now) {
    if (chain.state() != State.FAILED) {
      return fresh(first, chain.launches(), now).withHistory(chain.history());
    }
    return in(chain, State.PENDING, Reasons.STARTING, "")
        .with()
        .details("")
        .failures(0)
        .cleared(chain.steps() > 0)
        .finishedAt(null)
        .build();
  }

  static Chain in(Chain chain, State state, String reason, String message) {
    return chain.with().state(state).reason(reason).message(message).build();
  }

  public static Chain finished(Chain chain, Ending ending, Instant now) {
    return in(chain, ending.state(), ending.reason(), ending.message())
        .with()
        .gate(null)
        .wakeAt(null)
        .ending(null)
        .finishedAt(now)
        .build();
  }

  /**
   * Tells the chain to end, unless it has been told already: the first cause is the one reported.
   */
  public static Chain ending(Chain chain, Ending ending) {
    return chain.ending() != null || chain.state().ended() ? chain : chain.withEnding(ending);
  }

  public static Ending interruptedBy(String cause) {
    return new Ending(State.ABORTED, Reasons.ABORTED, "interrupted by " + cause, false);
  }

  public static Ending notStarted() {
    return new Ending(
        State.ABORTED,
        Reasons.NOT_STARTED,
        "not started, because other work of the phase did not succeed",
        false);
  }

  public static Stream<StoredValue> values(Chain chain) {
    return Stream.of(
            chain.inputs(),
            chain.handedInputs(),
            chain.handedRefs(),
            chain.buildOutputs(),
            chain.memo(),
            chain.outputs())
        .filter(Objects::nonNull);
  }
}
