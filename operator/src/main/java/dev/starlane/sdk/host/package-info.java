/** What a step can do to the world, and how a built-in module plugs in. */
@NullMarked
package dev.starlane.sdk.host;

import org.jspecify.annotations.NullMarked;
