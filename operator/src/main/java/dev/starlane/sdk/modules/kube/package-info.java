/** The {@code kube} module. */
@NullMarked
package dev.starlane.sdk.modules.kube;

import org.jspecify.annotations.NullMarked;
