/** Decides an Environment, and applies its freeze and required approvals. */
@NullMarked
package dev.starlane.flow.environment;

import org.jspecify.annotations.NullMarked;
