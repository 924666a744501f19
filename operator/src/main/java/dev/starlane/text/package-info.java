/**
 * Rules for text that many layers share: Kubernetes names, release numbers, paths and shell words.
 */
@NullMarked
package dev.starlane.text;

import org.jspecify.annotations.NullMarked;
