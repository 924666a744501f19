/** Plain values that describe a release: its source, snapshot, plan, refs and outcomes. */
@NullMarked
package dev.starlane.plan;

import org.jspecify.annotations.NullMarked;
