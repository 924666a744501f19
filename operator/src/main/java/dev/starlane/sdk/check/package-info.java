/** Finds a package's mistakes without running a step. */
@NullMarked
package dev.starlane.sdk.check;

import org.jspecify.annotations.NullMarked;
