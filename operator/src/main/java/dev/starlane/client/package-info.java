/** Reads packages from a cluster and sends them commands, as the user. Prints nothing. */
@NullMarked
package dev.starlane.client;

import org.jspecify.annotations.NullMarked;
