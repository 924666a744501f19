/**
 * The global built-ins, such as {@code phase} and {@code wait}, and the evaluation of a package
 * with them.
 */
@NullMarked
package dev.starlane.sdk.builtin;

import org.jspecify.annotations.NullMarked;
