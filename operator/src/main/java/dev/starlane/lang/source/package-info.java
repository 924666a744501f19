/** A Starlark file's text, places in it, and errors that point at them. */
@NullMarked
package dev.starlane.lang.source;

import org.jspecify.annotations.NullMarked;
