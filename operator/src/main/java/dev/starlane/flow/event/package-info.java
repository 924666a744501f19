/** Tells what began or ended between two statuses, as events. */
@NullMarked
package dev.starlane.flow.event;

import org.jspecify.annotations.NullMarked;
