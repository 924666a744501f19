/** Serves the live page and its API. */
@NullMarked
package dev.starlane.web;

import org.jspecify.annotations.NullMarked;
