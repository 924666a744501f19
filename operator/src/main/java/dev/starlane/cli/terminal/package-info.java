/** Prints, asks and exits. */
@NullMarked
package dev.starlane.cli.terminal;

import org.jspecify.annotations.NullMarked;
