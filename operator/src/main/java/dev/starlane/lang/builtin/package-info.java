/** The names that every Starlark file has, such as {@code len} and {@code json}. */
@NullMarked
package dev.starlane.lang.builtin;

import org.jspecify.annotations.NullMarked;
