/** Knows when a pass is due, and when a step may have a slot. */
@NullMarked
package dev.starlane.controller.queue;

import org.jspecify.annotations.NullMarked;
