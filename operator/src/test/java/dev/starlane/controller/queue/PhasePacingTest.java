package dev.starlane.controller.queue;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ticker;
import dev.starlane.api.Keys;
import dev.starlane.api.Phase;
import dev.starlane.api.Release;
import dev.starlane.controller.store.ResourceKey;
import dev.starlane.flow.Rig;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.Pod;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The changes are those of a real phase in memory, and the rests run on a ticker of their own. */
class PhasePacingTest {
  private static final String NAME = "shop-1-all";
  private static final ResourceKey PHASE = new ResourceKey(Phase.class, Rig.NAMESPACE, NAME);

  private final Rig rig = new Rig();
  private long nanos;
  private final PhasePacing pacing =
      new PhasePacing(
          new Ticker() {
            @Override
            public long read() {
              return nanos;
            }
          });

  @Test
  void aSmallPhaseNeverRests() {
    runAndPass("deploy(environment(name), up)", 20, "None");
    assertThat(pacing.delay(PHASE)).isEmpty();
  }

  @Test
  void aLargePhaseRestsInProportionToItsWork() {
    runAndPass("deploy(environment(name), up)", 40, "None");
    rig.letGo("e0:up");
    nanos += Duration.ofMillis(150).toNanos();
    assertThat(pacing.delay(PHASE)).hasValue(Duration.ofMillis(51));

    nanos += Duration.ofMillis(50).toNanos();
    assertThat(pacing.delay(PHASE)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"deploy(environment(name), up)", "call(up, name)"})
  void theRestEndsOnceHalfOfTheWorkInFlightHasEnded(String work) {
    rig.hold("e0:up");
    runAndPass(work, 25, "None");
    IntStream.range(0, 11).forEach(index -> rig.letGo("e" + index + ":up"));
    assertThat(pacing.delay(PHASE)).isPresent();

    rig.letGo("e11:up");
    assertThat(pacing.delay(PHASE)).isEmpty();
  }

  @Test
  void aPhaseThatRunsOneAtATimeLosesNoTime() {
    runAndPass("deploy(environment(name), up)", 40, "1");
    for (int index = 0; index < 30; index++) {
      rig.letGo("e" + index + ":up");
    }
    pass();
    assertThat(pacing.delay(PHASE)).isPresent();

    rig.letGo("e30:up");
    assertThat(pacing.delay(PHASE)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCommandEndsTheRest(boolean onRelease) {
    runAndPass("deploy(environment(name), up)", 40, "None");
    rig.annotate(
        onRelease ? Release.class : Phase.class,
        onRelease ? "shop" : NAME,
        Map.of(Keys.APPROVE, "1/all"));
    assertThat(pacing.delay(PHASE)).isEmpty();
  }

  private void runAndPass(String work, int count, String mostAtOnce) {
    IntStream.range(0, count).forEach(index -> rig.hold("e" + index + ":up"));
    rig.apply(
        "shop",
        "def up():\n    pass\nphase('all', work = [%s for name in ['e' + str(n) for n in range(%d)]], max_parallel = %s)"
            .formatted(work, count, mostAtOnce));
    rig.server.listen(
        change -> {
          boolean ofAnotherOwner = change.object() instanceof Pod && work.startsWith("deploy");
          boolean unread =
              change.object() instanceof Event
                  || change.object() instanceof Release release
                      && !Subscription.touched(change.before(), release)
                          .contains(
                              new Subscription(Subscription.About.RELEASE, Rig.NAMESPACE, "shop"));
          if (!ofAnotherOwner && !unread) {
            pacing.heard(PHASE, ChangeUrgency.of(change.before(), change.after()));
          }
        });
    pass();
  }

  private void pass() {
    assertThat(pacing.delay(PHASE)).isEmpty();
    pacing.passed(rig.get(Phase.class, NAME));
  }
}
