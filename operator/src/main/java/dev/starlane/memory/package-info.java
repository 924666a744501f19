/**
 * A cluster that is only objects in memory, with a clock that is moved by hand. It runs the real
 * passes on one thread, so the same events always give the same result.
 */
@NullMarked
package dev.starlane.memory;

import org.jspecify.annotations.NullMarked;
