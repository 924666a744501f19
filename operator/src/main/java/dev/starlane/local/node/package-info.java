/** The embedded cluster's node, which runs each Job as a process. */
@NullMarked
package dev.starlane.local.node;

import org.jspecify.annotations.NullMarked;
