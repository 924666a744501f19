/** The program's entry point, and the commands that run or prepare the program itself. */
@NullMarked
package dev.starlane.cli;

import org.jspecify.annotations.NullMarked;
