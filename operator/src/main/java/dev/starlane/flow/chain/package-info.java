/** Decides the next step of one call, up or down. */
@NullMarked
package dev.starlane.flow.chain;

import org.jspecify.annotations.NullMarked;
