/** Runs an author's Starlark tests. Releases run in memory, and every effect is scripted. */
@NullMarked
package dev.starlane.testing;

import org.jspecify.annotations.NullMarked;
