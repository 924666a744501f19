/** What the operator tells a step's pod, and what the pod reports back. */
@NullMarked
package dev.starlane.protocol;

import org.jspecify.annotations.NullMarked;
