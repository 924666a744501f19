/** Reads objects from caches, and writes them to the API server. */
@NullMarked
package dev.starlane.controller.store;

import org.jspecify.annotations.NullMarked;
