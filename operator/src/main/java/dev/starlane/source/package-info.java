/** Reads a package from disk, and packs it as ConfigMaps. */
@NullMarked
package dev.starlane.source;

import org.jspecify.annotations.NullMarked;
