/** The SDK's entry points: plan a snapshot, check it, or run one of its steps. */
@NullMarked
package dev.starlane.sdk;

import org.jspecify.annotations.NullMarked;
