/** The operator's ports: alerts and probes. */
@NullMarked
package dev.starlane.controller.http;

import org.jspecify.annotations.NullMarked;
