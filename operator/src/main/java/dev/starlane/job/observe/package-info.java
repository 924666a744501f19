/** Reads from a Job and its pod what has become of a step. */
@NullMarked
package dev.starlane.job.observe;

import org.jspecify.annotations.NullMarked;
