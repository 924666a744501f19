/** The values and methods of the language that the evaluator lacks, and their limits. */
@NullMarked
package dev.starlane.lang.value;

import org.jspecify.annotations.NullMarked;
