package dev.starlane.protocol;

import dev.starlane.plan.FunctionRef;
import dev.starlane.plan.StoredValue;

/**
 * One call of one function: all that a step's pod is told besides the snapshot.
 *
 * @param snapshot the name of the ConfigMap that holds the snapshot
 * @param down whether the chain began with the deploy's {@code down}
 * @param inputs a JSON object
 * @param inputsCarried whether the inputs were meant for an earlier function of the chain, so that
 *     this one takes only those it asks for
 * @param memo a JSON object
 * @param buildOutputs a JSON object
 * @param firstDeployment true until this release has succeeded in the work's environment
 */
public record Step(
    String snapshot,
    String phase,
    String work,
    boolean down,
    FunctionRef function,
    StoredValue inputs,
    boolean inputsCarried,
    StoredValue memo,
    StoredValue buildOutputs,
    boolean firstDeployment,
    long timeoutSeconds) {}
