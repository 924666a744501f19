/** Runs one pass: observe, ask {@code flow}, write. */
@NullMarked
package dev.starlane.controller.pass;

import org.jspecify.annotations.NullMarked;
