package dev.starlane.sdk.check;

/**
 * One fault that the {@link Checker} found.
 *
 * @param line 0, like the column, when the fault is in the package as a whole
 * @param report the place and the message, then the source line with a caret
 */
public record Problem(String file, int line, int column, String message, String report) {}
