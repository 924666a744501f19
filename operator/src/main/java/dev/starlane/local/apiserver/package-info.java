/** The embedded cluster's API server. */
@NullMarked
package dev.starlane.local.apiserver;

import org.jspecify.annotations.NullMarked;
