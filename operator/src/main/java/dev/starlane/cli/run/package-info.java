/** {@code starlane run}: applies packages to the embedded cluster, and follows them. */
@NullMarked
package dev.starlane.cli.run;

import org.jspecify.annotations.NullMarked;
