package dev.starlane.sdk.value;

import net.starlark.java.eval.StarlarkValue;

/** A part of the plan, as a file declares it. */
public sealed interface Declaration extends StarlarkValue permits PhaseValue, WorkValue {}
