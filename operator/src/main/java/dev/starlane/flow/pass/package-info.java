/** What one decision reads, and the effects that it returns. */
@NullMarked
package dev.starlane.flow.pass;

import org.jspecify.annotations.NullMarked;
