/** The commands that look at a cluster or act on it. */
@NullMarked
package dev.starlane.cli.cluster;

import org.jspecify.annotations.NullMarked;
