/** The {@code host} module: commands, files and variables. */
@NullMarked
package dev.starlane.sdk.modules.host;

import org.jspecify.annotations.NullMarked;
