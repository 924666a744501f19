/** Lowers parsed Starlark to what the evaluator accepts, and runs it. Knows nothing of releases. */
@NullMarked
package dev.starlane.lang;

import org.jspecify.annotations.NullMarked;
