/**
 * Every decision, as a function of a resource, a {@link dev.starlane.flow.pass.View} of its
 * namespace and the time. Nothing here does I/O, so a decision can be made again, or thrown away,
 * at no risk.
 */
@NullMarked
package dev.starlane.flow;

import org.jspecify.annotations.NullMarked;
