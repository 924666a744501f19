/** How a resource's progress is worded, sized and turned into conditions. */
@NullMarked
package dev.starlane.flow.status;

import org.jspecify.annotations.NullMarked;
