/** The commands that need no cluster: check, test, graph, doc, eval and pack. */
@NullMarked
package dev.starlane.cli.author;

import org.jspecify.annotations.NullMarked;
