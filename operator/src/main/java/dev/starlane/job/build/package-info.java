/** Builds the Job and the pod of a step. */
@NullMarked
package dev.starlane.job.build;

import org.jspecify.annotations.NullMarked;
