/** Plans snapshots in child processes, away from the passes. */
@NullMarked
package dev.starlane.controller.planning;

import org.jspecify.annotations.NullMarked;
