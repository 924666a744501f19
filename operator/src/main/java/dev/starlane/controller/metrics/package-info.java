/** What {@code /metrics} says. */
@NullMarked
package dev.starlane.controller.metrics;

import org.jspecify.annotations.NullMarked;
