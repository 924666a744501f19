package dev.starlane.flow.pass;

import dev.starlane.api.Reasons;
import dev.starlane.api.State;
import dev.starlane.flow.status.Progress;

/** Standings that more than one resource reports. */
public final class Standings {
  private Standings() {}

  public static Progress snapshotLost(String name) {
    return new Progress(
        State.FAILED,
        Reasons.RECORD_LOST,
        "the snapshot in ConfigMap "
            + name
            + " is gone or damaged; restore it and retry, or force a new release");
  }
}
