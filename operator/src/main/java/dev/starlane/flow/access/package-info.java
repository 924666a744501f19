/** Decides which service accounts, Secrets and privileges a step may have. */
@NullMarked
package dev.starlane.flow.access;

import org.jspecify.annotations.NullMarked;
