/** The SDK's Starlark values, their JSON, and checks on arguments. */
@NullMarked
package dev.starlane.sdk.value;

import org.jspecify.annotations.NullMarked;
