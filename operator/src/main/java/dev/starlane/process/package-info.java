/** A step's own process, as real effects see it: its variables, paths, output and time limit. */
@NullMarked
package dev.starlane.process;

import org.jspecify.annotations.NullMarked;
