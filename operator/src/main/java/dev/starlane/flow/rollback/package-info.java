/**
 * What a Deployment's record says of its environment: what ran last, what was withdrawn, and what
 * to go back to.
 */
@NullMarked
package dev.starlane.flow.rollback;

import org.jspecify.annotations.NullMarked;
