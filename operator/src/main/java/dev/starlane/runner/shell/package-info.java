/** Runs a step's commands, beside the runner or in its sidecar, and logs their output. */
@NullMarked
package dev.starlane.runner.shell;

import org.jspecify.annotations.NullMarked;
