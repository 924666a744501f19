/**
 * Lists the built-in modules. Each has a folder here with its declaration, its effect and its fake.
 */
@NullMarked
package dev.starlane.sdk.modules;

import org.jspecify.annotations.NullMarked;
