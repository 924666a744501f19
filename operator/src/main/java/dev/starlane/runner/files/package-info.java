/** A step's files: its working folder, its checkout, and those of the user's image. */
@NullMarked
package dev.starlane.runner.files;

import org.jspecify.annotations.NullMarked;
