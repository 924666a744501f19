/** Finds the values that refs point at. */
@NullMarked
package dev.starlane.flow.ref;

import org.jspecify.annotations.NullMarked;
