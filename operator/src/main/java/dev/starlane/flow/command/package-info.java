/** Reads command annotations, judges and records them, and counts approvals. */
@NullMarked
package dev.starlane.flow.command;

import org.jspecify.annotations.NullMarked;
