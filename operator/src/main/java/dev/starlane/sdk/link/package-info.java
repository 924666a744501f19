/** Orders a package's phases, and ties each ref to the work that fills it. */
@NullMarked
package dev.starlane.sdk.link;

import org.jspecify.annotations.NullMarked;
