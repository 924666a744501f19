/** Decides a Phase: which work starts, and when a newer release supersedes it. */
@NullMarked
package dev.starlane.flow.phase;

import org.jspecify.annotations.NullMarked;
