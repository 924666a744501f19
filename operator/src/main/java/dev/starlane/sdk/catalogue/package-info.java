/** Describes each built-in, for the checker and the reference. */
@NullMarked
package dev.starlane.sdk.catalogue;

import org.jspecify.annotations.NullMarked;
