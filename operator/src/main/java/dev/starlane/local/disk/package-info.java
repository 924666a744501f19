/** The embedded cluster's folders and logs, and the error when they cannot be kept. */
@NullMarked
package dev.starlane.local.disk;

import org.jspecify.annotations.NullMarked;
