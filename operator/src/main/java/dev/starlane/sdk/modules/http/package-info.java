/** The {@code http} module. */
@NullMarked
package dev.starlane.sdk.modules.http;

import org.jspecify.annotations.NullMarked;
