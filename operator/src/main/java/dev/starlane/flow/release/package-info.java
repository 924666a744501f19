/** Decides a Release: when a numbered release starts, and which phase it may enter. */
@NullMarked
package dev.starlane.flow.release;

import org.jspecify.annotations.NullMarked;
