/** The values, methods and functions of the language that the evaluator lacks, and their limits. */
@NullMarked
package dev.starlane.lang.value;

import org.jspecify.annotations.NullMarked;
