/** Deletes the Jobs, values and snapshots that nothing needs any more. */
@NullMarked
package dev.starlane.controller.cleanup;

import org.jspecify.annotations.NullMarked;
