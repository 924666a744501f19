/** Decides a Deployment: deploys, rollbacks, cascades and teardowns. */
@NullMarked
package dev.starlane.flow.deployment;

import org.jspecify.annotations.NullMarked;
